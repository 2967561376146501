package dev.matinee.core.policy.segment;

import dev.matinee.core.policy.classic.VideoHeap;
import dev.matinee.core.store.StoreEntry;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.objects.ObjectArrayList;
import java.util.List;

/**
 * Tracks when each stored segment was last used.
 *
 * <p>Every viewer starts at the beginning, so a later segment of a video was never used more recently than an earlier
 * one. A video's prefix is therefore a short list of ranges, each with one time of last use, and the least recently
 * used range is at its end.
 */
final class SegmentRecency {
    /**
     * Consecutive segments that were last used by the same request. The range starts where the previous one ends.
     *
     * @param sequence orders the uses, including those at the same time
     */
    private record Range(long endByte, long usedMicros, long sequence) {}

    record SavedRange(long video, long endByte, long usedMicros, long sequence) implements StoreEntry {}

    /** Each video's ranges from its beginning to its end, and therefore from the most recently used to the least. */
    private final Long2ObjectMap<ObjectArrayList<Range>> rangesByVideo = new Long2ObjectOpenHashMap<>();

    private final VideoHeap oldestFirst = new VideoHeap();
    private long nextSequence;

    SegmentRecency(PrefixStorage storage) {
        storage.addTruncationListener(remaining -> onTruncated(remaining.video(), remaining.bytes()));
    }

    /** Marks the first {@code endByte} bytes of the video as used at this time. */
    void recordUse(long video, long endByte, long nowMicros) {
        if (endByte > 0) {
            ObjectArrayList<Range> ranges = rangesByVideo.computeIfAbsent(video, unused -> new ObjectArrayList<>(2));
            ranges.removeIf(range -> range.endByte() <= endByte);
            ranges.add(0, new Range(endByte, nowMicros, nextSequence++));
            oldestFirst.put(video, (double) ranges.top().sequence());
        }
    }

    private void onTruncated(long video, long keptBytes) {
        ObjectArrayList<Range> ranges = rangesByVideo.get(video);
        if (keptBytes == 0) {
            rangesByVideo.remove(video);
            oldestFirst.remove(video);
            return;
        }
        Range last = ranges.pop();
        while (!ranges.isEmpty() && ranges.top().endByte() >= keptBytes) {
            last = ranges.pop();
        }
        ranges.push(new Range(keptBytes, last.usedMicros(), last.sequence()));
        oldestFirst.put(video, (double) last.sequence());
    }

    boolean isEmpty() {
        return oldestFirst.isEmpty();
    }

    /** Returns the video that has the least recently used range. */
    long oldestVideo() {
        return oldestFirst.lowest();
    }

    /** Returns when the least recently used range was last used. */
    long oldestUseMicros() {
        return rangesByVideo.get(oldestVideo()).top().usedMicros();
    }

    /** Returns the byte position at which the least recently used range starts. */
    long oldestRangeStart() {
        ObjectArrayList<Range> ranges = rangesByVideo.get(oldestVideo());
        return ranges.size() == 1 ? 0 : ranges.peek(1).endByte();
    }

    void saveTo(List<StoreEntry> entries) {
        for (long video : rangesByVideo.keySet().longStream().sorted().toArray()) {
            for (Range range : rangesByVideo.get(video)) {
                entries.add(new SavedRange(video, range.endByte(), range.usedMicros(), range.sequence()));
            }
        }
    }

    void restore(List<StoreEntry> entries) {
        for (SavedRange saved : StoreEntry.select(entries, SavedRange.class)) {
            rangesByVideo
                    .computeIfAbsent(saved.video(), unused -> new ObjectArrayList<>(2))
                    .push(new Range(saved.endByte(), saved.usedMicros(), saved.sequence()));
            // A video's last range sets its priority. No two sequence numbers are equal, so there are no ties to
            // preserve.
            oldestFirst.put(saved.video(), (double) saved.sequence());
            nextSequence = Math.max(nextSequence, saved.sequence() + 1);
        }
    }
}
