package dev.matinee.harness.trace;

import dev.matinee.core.BadInputException;
import dev.matinee.harness.trace.block.BlockBuilder;
import dev.matinee.harness.trace.block.RequestBlock;
import dev.matinee.harness.trace.format.TraceOptions;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Locale;
import java.util.function.LongUnaryOperator;

/**
 * Rewrites a sorted trace so that each request becomes one request for every aligned slice of its file that it touches,
 * as in a proxy that caches slices. To a store, each slice is a video. A request for a slice wants only the bytes that
 * the client took of it, so byte hit ratios are shares of what clients were sent.
 *
 * <p>The last slice of a file is shorter than the others. If the trace does not give a file's size, the file is taken
 * to end at the furthest byte that any request reached.
 */
final class RangeSlicer {
    /** A slice's key is its file's number followed by this many bits for its position in the file. */
    private static final int POSITION_BITS = 32;

    private static final long MAX_SLICES_PER_REQUEST = 10_000_000;

    private final TraceOptions options;
    private final long sliceBytes;
    private final LongUnaryOperator storedBytes;
    private final LongArrayList endByVideo = new LongArrayList();

    /**
     * Goes through the trace once, to learn where its files end.
     *
     * @param storedBytes gives the space that a slice of so many bytes takes in a cache
     */
    RangeSlicer(Iterable<RequestBlock> trace, TraceOptions options, LongUnaryOperator storedBytes) {
        this.options = options;
        this.sliceBytes = options.slicing().bytes();
        this.storedBytes = storedBytes;
        trace.forEach(this::learnEnds);
    }

    private void learnEnds(RequestBlock block) {
        for (int row = 0; row < block.size(); row++) {
            int video = block.video(row);
            long end = Math.max(block.fileBytes(row), Math.max(0, block.firstByte(row)) + lengthOf(block, row));
            if (video == endByVideo.size()) {
                endByVideo.add(end);
            } else {
                endByVideo.set(video, Math.max(end, endByVideo.getLong(video)));
            }
        }
    }

    /**
     * Returns how many bytes a request took. If the trace does not say, it took the rest of a file of the user's size.
     */
    private long lengthOf(RequestBlock block, int row) {
        return block.wantedBytes(row) > 0
                ? block.wantedBytes(row)
                : Math.max(1, options.sizeBytes().orElse(0) - Math.max(0, block.firstByte(row)));
    }

    /** Adds the slice requests of a block to the rewritten trace. */
    void rewrite(RequestBlock block, BlockBuilder out) {
        for (int row = 0; row < block.size(); row++) {
            long length = lengthOf(block, row);
            long fileEnd = block.fileBytes(row) > 0 ? block.fileBytes(row) : endByVideo.getLong(block.video(row));
            long from = block.firstByte(row) == RequestBlock.SUFFIX_RANGE
                    ? Math.max(0, fileEnd - length)
                    : Math.max(0, block.firstByte(row));
            requireFewSlices(length, from + length);
            for (long start = from - from % sliceBytes; start < from + length; start += sliceBytes) {
                long wanted = Math.min(start + sliceBytes, from + length) - Math.max(start, from);
                long size = sizeOfSlice(Math.min(sliceBytes, fileEnd - start));
                out.add(
                        block.micros(row),
                        ((long) block.video(row) << POSITION_BITS) + start / sliceBytes,
                        Math.min(wanted, size),
                        BlockBuilder.clientKeyOf(block, row),
                        RequestBlock.NO_RANGE,
                        size);
            }
        }
    }

    /** No slice is larger than the size that the user gave all videos, so with one byte, slices are counted. */
    private long sizeOfSlice(long bytes) {
        return Math.min(storedBytes.applyAsLong(bytes), options.sizeBytes().orElse(Long.MAX_VALUE));
    }

    private void requireFewSlices(long length, long end) {
        if (length / sliceBytes > MAX_SLICES_PER_REQUEST || end / sliceBytes >= 1L << POSITION_BITS) {
            throw new BadInputException(String.format(
                    Locale.ROOT,
                    "%s: a request for bytes %,d to %,d is beyond the limit of 10 million slices a "
                            + "request and 4 billion a file. Give a larger --slice, or --slice none.",
                    options.name(),
                    end - length,
                    end - 1));
        }
    }
}
