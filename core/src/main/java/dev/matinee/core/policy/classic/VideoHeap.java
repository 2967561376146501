package dev.matinee.core.policy.classic;

import dev.matinee.core.store.StoreEntry;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * An indexed binary min-heap of video ids, in which any video can be removed or given a new priority in logarithmic
 * time. Among equal priorities, the video whose latest {@link #put} is oldest comes first. With one priority for all
 * videos, the heap is therefore an LRU list.
 */
public final class VideoHeap {
    /** A saved video and its priority. */
    public record RankedVideo(long video, double priority) implements StoreEntry {}

    private static final class Entry {
        private final long video;
        private double priority;
        private long sequence;
        private int index;

        Entry(long video, int index) {
            this.video = video;
            this.index = index;
        }

        boolean precedes(Entry other) {
            return priority == other.priority ? sequence < other.sequence : priority < other.priority;
        }
    }

    private final Long2ObjectMap<Entry> byVideo = new Long2ObjectOpenHashMap<>();
    private final List<Entry> heap = new ArrayList<>();
    private long nextSequence;

    public boolean isEmpty() {
        return heap.isEmpty();
    }

    /** Returns the id of the video with the lowest priority. The heap must not be empty. */
    public long lowest() {
        return heap.get(0).video;
    }

    public double lowestPriority() {
        return heap.get(0).priority;
    }

    /** Inserts the video or changes its priority. Either way it goes behind all other videos of that priority. */
    public void put(long video, double priority) {
        Entry entry = byVideo.get(video);
        if (entry == null) {
            entry = new Entry(video, heap.size());
            byVideo.put(video, entry);
            heap.add(entry);
        }
        entry.priority = priority;
        entry.sequence = nextSequence++;
        restoreHeapOrder(entry);
    }

    /** Changes a video's priority but not its age for breaking ties. Does nothing if the video is not in the heap. */
    public void updatePriority(long video, double priority) {
        Entry entry = byVideo.get(video);
        if (entry != null) {
            entry.priority = priority;
            restoreHeapOrder(entry);
        }
    }

    public void remove(long video) {
        Entry entry = byVideo.remove(video);
        if (entry != null) {
            Entry last = heap.remove(heap.size() - 1);
            if (last.video != video) {
                last.index = entry.index;
                restoreHeapOrder(last);
            }
        }
    }

    /** Saves the videos in the order of their latest {@link #put}, so that putting them back preserves every tie. */
    public void saveTo(List<StoreEntry> entries) {
        heap.stream()
                .sorted(Comparator.comparingLong(entry -> entry.sequence))
                .forEachOrdered(entry -> entries.add(new RankedVideo(entry.video, entry.priority)));
    }

    /** Fills an empty heap. The entries do not name their heap, so a store can save only one. */
    public void restore(List<StoreEntry> entries) {
        StoreEntry.select(entries, RankedVideo.class).forEach(saved -> put(saved.video(), saved.priority()));
    }

    /** Sifts the entry up or down from its index to where it belongs. */
    private void restoreHeapOrder(Entry entry) {
        int index = entry.index;
        while (index > 0 && entry.precedes(heap.get((index - 1) / 2))) {
            index = move(heap.get((index - 1) / 2), index);
        }
        for (int child = 2 * index + 1; child < heap.size(); child = 2 * index + 1) {
            boolean right = child + 1 < heap.size() && heap.get(child + 1).precedes(heap.get(child));
            Entry lower = heap.get(right ? child + 1 : child);
            if (!lower.precedes(entry)) {
                break;
            }
            index = move(lower, index);
        }
        move(entry, index);
    }

    /** Writes the entry at a new index, and returns its previous index. */
    private int move(Entry entry, int to) {
        int from = entry.index;
        entry.index = to;
        heap.set(to, entry);
        return from;
    }
}
