package dev.matinee.harness.sizing;

import java.util.Arrays;

/**
 * An array of sizes that is filled from the front, and that gives the sum from any slot to the end in logarithmic time.
 *
 * <p>The sums are kept in a Fenwick tree. A leaf of the tree is a group of slots and not a single one, so that the tree
 * is small enough to stay in the processor's cache. The group that is being filled is not in the tree yet, which makes
 * appending cheap.
 */
final class SlotSums {
    private static final int GROUP_SLOTS = 16;

    private final long[] sizes;

    /** Group g is node g + 1, since the nodes of a Fenwick tree are numbered from 1. */
    private final long[] tree;

    private int used;
    private long totalBytes;
    private long openGroupBytes;

    SlotSums(int minSlots) {
        tree = new long[minSlots / GROUP_SLOTS + 2];
        sizes = new long[(tree.length - 1) * GROUP_SLOTS];
    }

    SlotSums(SlotSums original) {
        sizes = original.sizes.clone();
        tree = original.tree.clone();
        used = original.used;
        totalBytes = original.totalBytes;
        openGroupBytes = original.openGroupBytes;
    }

    int capacity() {
        return sizes.length;
    }

    boolean isFull() {
        return used == sizes.length;
    }

    long get(int slot) {
        return sizes[slot];
    }

    /** Puts a size into the next free slot, and returns that slot. */
    int append(long sizeBytes) {
        sizes[used++] = sizeBytes;
        totalBytes += sizeBytes;
        openGroupBytes += sizeBytes;
        if (used % GROUP_SLOTS == 0) {
            addToGroup(used / GROUP_SLOTS - 1, openGroupBytes);
            openGroupBytes = 0;
        }
        return used - 1;
    }

    /** Returns the sum from this slot to the end, and then sets the slot to zero. */
    long sumFromAndClear(int slot) {
        int group = slot / GROUP_SLOTS;
        long sum = totalBytes;
        for (int node = group; node > 0; node -= Integer.lowestOneBit(node)) {
            sum -= tree[node];
        }
        for (int before = group * GROUP_SLOTS; before < slot; before++) {
            sum -= sizes[before];
        }
        if (group == used / GROUP_SLOTS) {
            openGroupBytes -= sizes[slot];
        } else {
            addToGroup(group, -sizes[slot]);
        }
        totalBytes -= sizes[slot];
        sizes[slot] = 0;
        return sum;
    }

    private void addToGroup(int group, long bytes) {
        for (int node = group + 1; node < tree.length; node += Integer.lowestOneBit(node)) {
            tree[node] += bytes;
        }
    }

    /** Makes the next append go to slot 0. The old sizes can still be read until they are overwritten. */
    void restart() {
        Arrays.fill(tree, 0);
        used = 0;
        totalBytes = 0;
        openGroupBytes = 0;
    }
}
