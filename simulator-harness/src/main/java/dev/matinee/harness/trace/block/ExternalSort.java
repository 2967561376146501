package dev.matinee.harness.trace.block;

import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.stream.IntStream;

/**
 * A stable external merge sort of a trace by time. It cuts the spool into parts that fit in memory, sorts each part
 * into a second spool, and then merges the parts through a priority queue.
 */
public final class ExternalSort {
    /** About a million rows. */
    public static final int BLOCKS_PER_PART = 256;

    private ExternalSort() {}

    /**
     * Returns the sorted spool, and closes the unsorted one. Times are shifted so that the first is zero, and videos
     * and clients are renumbered in their new order of first appearance.
     */
    public static BlockSpool sort(BlockSpool unsorted, int blocksPerPart) {
        // On equal times the earlier part goes first, which keeps ties in file order.
        Queue<Cursor> earliestFirst = new PriorityQueue<>(
                Comparator.comparingLong(Cursor::micros).thenComparingInt(cursor -> cursor.endBlock));
        try (unsorted;
                BlockSpool parts = new BlockSpool()) {
            for (int from = 0; from < unsorted.blockCount(); from += blocksPerPart) {
                int to = Math.min(unsorted.blockCount(), from + blocksPerPart);
                sortPart(IntStream.range(from, to).mapToObj(unsorted::get).toList(), parts);
                earliestFirst.add(new Cursor(parts, from, to));
            }
            return merge(earliestFirst);
        }
    }

    private static void sortPart(List<RequestBlock> part, BlockSpool parts) {
        long[] micros = part.stream()
                .flatMapToLong(block -> Arrays.stream(block.micros, 0, block.size))
                .toArray();
        int[] order = IntStream.range(0, micros.length).toArray();
        IntArrays.stableSort(order, (a, b) -> Long.compare(micros[a], micros[b]));
        for (int first = 0; first < order.length; first += RequestBlock.CAPACITY) {
            RequestBlock sorted = new RequestBlock();
            for (int i = first; i < order.length && !sorted.isFull(); i++) {
                RequestBlock from = part.get(order[i] / RequestBlock.CAPACITY);
                int row = order[i] % RequestBlock.CAPACITY;
                sorted.addCopy(from, row, from.micros[row], from.videos[row], from.clients[row]);
            }
            parts.add(sorted);
        }
    }

    private static BlockSpool merge(Queue<Cursor> earliestFirst) {
        BlockSpool merged = new BlockSpool();
        IdInterner videos = new IdInterner("videos", IdInterner.MAX_IDS);
        IdInterner clients = new IdInterner("clients", IdInterner.MAX_IDS);
        long startMicros = earliestFirst.element().micros();
        RequestBlock block = new RequestBlock();
        while (!earliestFirst.isEmpty()) {
            Cursor next = earliestFirst.remove();
            int client = next.block.clients[next.row];
            block.addCopy(
                    next.block,
                    next.row,
                    next.micros() - startMicros,
                    videos.numberOf(next.block.videos[next.row]),
                    client == RequestBlock.NO_CLIENT ? client : clients.numberOf(client));
            if (next.advance()) {
                earliestFirst.add(next);
            }
            if (block.isFull() || earliestFirst.isEmpty()) {
                merged.add(block);
                block = new RequestBlock();
            }
        }
        return merged;
    }

    /** The position of the next row to merge in one sorted part. */
    private static final class Cursor {
        private final BlockSpool parts;
        private final int endBlock;
        private int blockIndex;
        private RequestBlock block;
        private int row;

        Cursor(BlockSpool parts, int from, int endBlock) {
            this.parts = parts;
            this.endBlock = endBlock;
            this.blockIndex = from;
            this.block = parts.get(from);
        }

        long micros() {
            return block.micros[row];
        }

        /** Moves to the next row, and returns false if the part has no more. */
        boolean advance() {
            if (++row == block.size && ++blockIndex < endBlock) {
                block = parts.get(blockIndex);
                row = 0;
            }
            return blockIndex < endBlock;
        }
    }
}
