package dev.matinee.harness.trace;

import dev.matinee.harness.trace.block.BlockBuilder;
import dev.matinee.harness.trace.block.RequestBlock;
import it.unimi.dsi.fastutil.longs.LongArrayList;

/**
 * Rewrites a sorted trace so that a video whose size differs from that in its previous request is a new video, which no
 * cache has yet. No store is told that the old version is obsolete, so it stays cached until it is evicted.
 */
final class VersionSplitter {
    // By video: the size in its latest request that gave one, and the key of its latest version.
    private final LongArrayList sizes = new LongArrayList();
    private final LongArrayList versionKeys = new LongArrayList();
    private long versions;

    /** Adds the requests of a block to the rewritten trace. */
    void rewrite(RequestBlock block, BlockBuilder out) {
        for (int row = 0; row < block.size(); row++) {
            int video = block.video(row);
            // The length of a range says nothing about the size of its file.
            long size = block.firstByte(row) == RequestBlock.NO_RANGE ? block.bytes(row) : block.fileBytes(row);
            if (video == sizes.size()) {
                sizes.add(size);
                versionKeys.add(versions++);
            } else if (size != 0) {
                long before = sizes.set(video, size);
                if (before != 0 && before != size) {
                    versionKeys.set(video, versions++);
                }
            }
            out.addCopy(block, row, versionKeys.getLong(video));
        }
    }
}
