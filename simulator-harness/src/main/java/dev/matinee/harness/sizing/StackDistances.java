package dev.matinee.harness.sizing;

import dev.matinee.harness.trace.block.RequestBlock;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/**
 * Computes each request's LRU stack distance in bytes: the total size of the distinct videos that were asked for since
 * the last request for the same video, itself included. The request hits exactly in the LRU caches that are at least
 * that large. See Mattson, Gecsei, Slutz and Traiger, "Evaluation Techniques for Storage Hierarchies".
 *
 * <p>Each request takes the next slot of an array, and empties the slot that its video had before. The distance is then
 * the sum of the sizes from that slot to the end, which {@link SlotSums} gives. When the slots run
 * out, the occupied ones are moved to the front, so memory grows with the videos and not with the requests.
 */
final class StackDistances {
    /** The distance of a video's first request. */
    static final long INFINITE = Long.MAX_VALUE;

    private static final int MIN_SLOTS = 1 << 12;

    private final IntArrayList slotByVideo = new IntArrayList();
    private SlotSums sizes = new SlotSums(MIN_SLOTS);
    private int[] videoBySlot = new int[sizes.capacity()];

    /** Has no meaning. It is a field only so that the compiler cannot drop the reads of {@link #prefetch}. */
    @SuppressWarnings("UnusedVariable")
    private long prefetched;

    /**
     * Reads what the block's requests will need, so that it is in the processor's cache. In a loop this tight, the
     * processor waits for many reads from memory at once, where {@link #request} would wait for one after another.
     */
    void prefetch(RequestBlock block) {
        int[] slots = slotByVideo.elements();
        long sum = 0;
        for (int row = 0; row < block.size(); row++) {
            sum += sizes.get(slotByVideo.isEmpty() ? 0 : slots[Math.min(block.video(row), slotByVideo.size() - 1)]);
        }
        prefetched = sum;
    }

    /**
     * Records a request, and returns its distance. Videos must be numbered from 0 in order of their first request, and
     * sizes must be positive.
     */
    long request(int video, long sizeBytes) {
        if (sizes.isFull()) {
            compact();
        }
        long distance = INFINITE;
        if (video == slotByVideo.size()) {
            slotByVideo.add(0);
        } else {
            distance = sizes.sumFromAndClear(slotByVideo.getInt(video));
        }
        append(video, sizeBytes);
        return distance;
    }

    private void append(int video, long sizeBytes) {
        int slot = sizes.append(sizeBytes);
        slotByVideo.set(video, slot);
        videoBySlot[slot] = video;
    }

    /** Returns the size that the video's latest request gave it, or the fallback if there has been none. */
    long sizeOr(int video, long fallback) {
        return video < slotByVideo.size() ? sizes.get(slotByVideo.getInt(video)) : fallback;
    }

    StackDistances copy() {
        StackDistances copy = new StackDistances();
        copy.slotByVideo.addAll(slotByVideo);
        copy.sizes = new SlotSums(sizes);
        copy.videoBySlot = videoBySlot.clone();
        return copy;
    }

    /** Moves the occupied slots to the front, in their order, and leaves at least as many free ones behind them. */
    private void compact() {
        SlotSums oldSizes = sizes;
        int[] oldVideos = videoBySlot;
        if (sizes.capacity() < 2 * slotByVideo.size()) {
            sizes = new SlotSums(3 * slotByVideo.size());
            videoBySlot = new int[sizes.capacity()];
        }
        sizes.restart();
        for (int slot = 0; slot < oldVideos.length; slot++) {
            if (oldSizes.get(slot) > 0) {
                append(oldVideos[slot], oldSizes.get(slot));
            }
        }
    }
}
