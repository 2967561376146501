package dev.matinee.core.policy.classic;

import dev.matinee.core.store.Holding;
import dev.matinee.core.store.StoreEntry;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A queue of videos and their sizes, oldest first, in which any video can be found, removed or moved to the end in
 * constant time.
 *
 * <p>It is a circular doubly linked list in primitive arrays, which avoids an object for each video. A node is called a
 * slot. Slot 0 is the sentinel: it lies between the newest video and the oldest, and its size is zero.
 */
final class VideoQueue {
    /**
     * A saved video.
     *
     * @param queue the position of its queue among those of the store
     */
    record QueuedVideo(int queue, long video, long bytes) implements StoreEntry {}

    private static final int SENTINEL = SlotIndex.NONE;

    private final SlotIndex slots = new SlotIndex();

    /** Two elements for each slot: the previous slot and the next one. */
    private int[] links = new int[4];

    /** Two elements for each slot: the video's id and its size. */
    private long[] contents = new long[4];

    /** The head of the list of freed slots, which is chained through their "next" links. The sentinel ends the list. */
    private int firstFreeSlot = SENTINEL;

    private long bytes;

    /** Returns the video's size, or zero if it is not in the queue: an unknown id maps to the sentinel. */
    long bytesOf(long video) {
        return contents[2 * slots.slotOf(video) + 1];
    }

    long bytes() {
        return bytes;
    }

    int size() {
        return slots.count();
    }

    boolean isEmpty() {
        return size() == 0;
    }

    /** Appends a video that is not in the queue. */
    void add(long video, long sizeBytes) {
        int slot = firstFreeSlot == SENTINEL ? size() + 1 : firstFreeSlot;
        firstFreeSlot = firstFreeSlot == SENTINEL ? SENTINEL : after(firstFreeSlot);
        if (2 * slot == links.length) {
            links = Arrays.copyOf(links, 2 * links.length);
            contents = Arrays.copyOf(contents, 2 * contents.length);
        }
        slots.add(video, slot);
        contents[2 * slot] = video;
        contents[2 * slot + 1] = sizeBytes;
        bytes += sizeBytes;
        append(slot);
    }

    void add(Holding holding) {
        add(holding.video(), holding.bytes());
    }

    /** Makes the video the newest, and returns whether it is in the queue. */
    boolean moveToEnd(long video) {
        int slot = slots.slotOf(video);
        if (slot != SENTINEL) {
            link(before(slot), after(slot));
            append(slot);
        }
        return slot != SENTINEL;
    }

    /** Removes the video and returns its size, or returns zero if it is not in the queue. */
    long remove(long video) {
        int slot = slots.slotOf(video);
        return slot == SENTINEL ? 0 : removeAt(slot).bytes();
    }

    long oldest() {
        return contents[2 * after(SENTINEL)];
    }

    Holding removeOldest() {
        return removeAt(after(SENTINEL));
    }

    private Holding removeAt(int slot) {
        Holding removed = holdingAt(slot);
        slots.remove(removed.video());
        bytes -= removed.bytes();
        link(before(slot), after(slot));
        links[2 * slot + 1] = firstFreeSlot;
        firstFreeSlot = slot;
        return removed;
    }

    private void append(int slot) {
        link(before(SENTINEL), slot);
        link(slot, SENTINEL);
    }

    private void link(int first, int second) {
        links[2 * first + 1] = second;
        links[2 * second] = first;
    }

    private int before(int slot) {
        return links[2 * slot];
    }

    private int after(int slot) {
        return links[2 * slot + 1];
    }

    private Holding holdingAt(int slot) {
        return new Holding(contents[2 * slot], contents[2 * slot + 1]);
    }

    List<Holding> holdings() {
        return IntStream.iterate(after(SENTINEL), slot -> slot != SENTINEL, this::after)
                .mapToObj(this::holdingAt)
                .toList();
    }

    static List<Holding> holdings(VideoQueue... queues) {
        return Stream.of(queues).flatMap(queue -> queue.holdings().stream()).toList();
    }

    /** Saves all the queues of one store, each from its oldest video to its newest. */
    static void saveTo(List<StoreEntry> entries, VideoQueue... queues) {
        for (int queue = 0; queue < queues.length; queue++) {
            for (Holding holding : queues[queue].holdings()) {
                entries.add(new QueuedVideo(queue, holding.video(), holding.bytes()));
            }
        }
    }

    /** Fills empty queues, which must be given in the order in which they were saved. */
    static void restore(List<StoreEntry> entries, VideoQueue... queues) {
        for (QueuedVideo saved : StoreEntry.select(entries, QueuedVideo.class)) {
            queues[saved.queue()].add(saved.video(), saved.bytes());
        }
    }
}
