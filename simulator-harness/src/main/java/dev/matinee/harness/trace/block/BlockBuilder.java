package dev.matinee.harness.trace.block;

import java.util.function.Consumer;

/**
 * Collects the requests that a format reader parses into {@link RequestBlock}s, in file order, and passes each full
 * block to a consumer. Times are made relative to the first row, so a row that is out of order may have a negative
 * time.
 */
public final class BlockBuilder {
    /** The key that stands for a missing id, such as the client of a row that names none. */
    public static final long NO_KEY = -1;

    private final IdInterner videos = new IdInterner("videos", IdInterner.MAX_IDS);
    private final IdInterner clients = new IdInterner("clients", IdInterner.MAX_IDS);

    private final Consumer<RequestBlock> sink;

    private final long[] videoKeys = new long[RequestBlock.CAPACITY];
    private RequestBlock block = new RequestBlock();
    private long count;
    private long firstMicros;
    private long latestMicros;
    private long outOfOrderCount;
    private boolean hasRanges;
    private boolean isFromServe;

    /** Starts with no requests. The sink receives each finished block. */
    public BlockBuilder(Consumer<RequestBlock> sink) {
        this.sink = sink;
    }

    public IdInterner videos() {
        return videos;
    }

    public IdInterner clients() {
        return clients;
    }

    /**
     * Adds a request for a whole video.
     *
     * @param atMicros the time as the file gives it, from any epoch
     * @param videoKey the video's key, as {@link IdInterner#keyOf} of {@link #videos()} gives it
     * @param clientKey the client's key from {@link #clients()}, or {@link #NO_KEY}
     */
    public void add(long atMicros, long videoKey, long bytes, long clientKey) {
        add(atMicros, videoKey, bytes, clientKey, RequestBlock.NO_RANGE, 0);
    }

    /**
     * Adds a request that may be for a part of a file.
     *
     * @param bytes how many bytes were sent
     * @param firstByte as {@link RequestBlock#firstByte} returns it
     * @param fileBytes the size of the whole file, or zero if that is unknown
     */
    public void add(long atMicros, long videoKey, long bytes, long clientKey, long firstByte, long fileBytes) {
        if (count++ == 0) {
            firstMicros = atMicros;
        }
        long micros = atMicros - firstMicros;
        outOfOrderCount += micros < latestMicros ? 1 : 0;
        latestMicros = Math.max(latestMicros, micros);
        videoKeys[block.size] = videoKey;
        // The video's number is 0 until flush() fills it in.
        block.add(micros, bytes, 0, clientKey == NO_KEY ? RequestBlock.NO_CLIENT : clients.numberOf(clientKey));
        block.setLastPart(firstByte, fileBytes);
        hasRanges |= firstByte != RequestBlock.NO_RANGE;
        if (block.isFull()) {
            flush();
        }
    }

    /** Adds a request of another trace, with a new key for its video. */
    public void addCopy(RequestBlock from, int row, long videoKey) {
        add(
                from.micros(row),
                videoKey,
                from.bytes[row],
                clientKeyOf(from, row),
                from.firstByte(row),
                from.fileBytes(row));
    }

    /** Returns a key for the client of a request of another trace. */
    public static long clientKeyOf(RequestBlock from, int row) {
        return from.client(row) == RequestBlock.NO_CLIENT ? NO_KEY : from.client(row);
    }

    /**
     * Passes on the current block unless it is empty. Must be called after the last request.
     *
     * <p>The videos of a whole block are numbered here in one tight loop, and not row by row, so that the processor can
     * overlap the cache misses of the hash table look-ups.
     */
    public void flush() {
        for (int row = 0; row < block.size; row++) {
            block.videos[row] = videos.numberOf(videoKeys[row]);
        }
        if (block.size > 0) {
            sink.accept(block);
            block = new RequestBlock();
        }
    }

    /** Returns how many requests have been added. */
    public long count() {
        return count;
    }

    /** Returns how many requests had an earlier time than some request before them. */
    public long outOfOrderCount() {
        return outOfOrderCount;
    }

    /** Whether any request so far has named a range. */
    public boolean hasRanges() {
        return hasRanges;
    }

    public void markAsFromServe() {
        isFromServe = true;
    }

    /** Whether {@code matinee serve} logged any request so far. It caches slices even of files that are sent whole. */
    public boolean isFromServe() {
        return isFromServe;
    }
}
