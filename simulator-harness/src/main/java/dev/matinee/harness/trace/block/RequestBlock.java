package dev.matinee.harness.trace.block;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Up to {@link #CAPACITY} consecutive requests of a trace, stored as one array for each column so that a request needs
 * no object. Videos and clients are the numbers that an {@link IdInterner} gave them. A block is not changed once its
 * reader has passed it on, so threads can share it.
 */
public final class RequestBlock {
    /** The client of a request that names none. */
    public static final int NO_CLIENT = -1;

    /** The first byte of a request that names no range. */
    public static final long NO_RANGE = -1;

    /** The first byte of a request for the end of a file, such as {@code bytes=-500}. */
    public static final long SUFFIX_RANGE = -2;

    public static final int CAPACITY = 4096;

    final long[] micros;
    final long[] bytes;
    final int[] videos;
    final int[] clients;

    // Most traces have neither ranges nor file sizes, so these two columns are created when a row first needs them.
    long @Nullable [] firstBytes;
    long @Nullable [] fileBytes;

    int size;

    /**
     * For progress reports: the share of the trace, from 0 to 1, that is done at the end of this block. Zero if
     * unknown.
     */
    double progress;

    public RequestBlock() {
        this(new long[CAPACITY], new long[CAPACITY], new int[CAPACITY], new int[CAPACITY]);
    }

    private RequestBlock(long[] micros, long[] bytes, int[] videos, int[] clients) {
        this.micros = micros;
        this.bytes = bytes;
        this.videos = videos;
        this.clients = clients;
    }

    /** Returns the same requests, but each for the whole of a video of this size. */
    public RequestBlock withEverySize(long sizeBytes) {
        RequestBlock resized = new RequestBlock(micros, new long[CAPACITY], videos, clients);
        Arrays.fill(resized.bytes, sizeBytes);
        resized.size = size;
        resized.progress = progress;
        return resized;
    }

    public int size() {
        return size;
    }

    public double progress() {
        return progress;
    }

    public long micros(int row) {
        return micros[row];
    }

    /** Returns the size of the video: that of its file if the trace gives one, and otherwise that of the response. */
    public long bytes(int row) {
        return fileBytes(row) > 0 ? fileBytes(row) : bytes[row];
    }

    /** Returns how many bytes the client took. A logged size that counts the header is cut to the file's size. */
    public long wantedBytes(int row) {
        return Math.min(bytes[row], bytes(row));
    }

    /** Returns where the request's range starts in the file, or {@link #NO_RANGE} or {@link #SUFFIX_RANGE}. */
    public long firstByte(int row) {
        return firstBytes == null ? NO_RANGE : firstBytes[row];
    }

    /** Returns the size of the whole file, or zero if the trace does not give it. */
    public long fileBytes(int row) {
        return fileBytes == null ? 0 : fileBytes[row];
    }

    public int video(int row) {
        return videos[row];
    }

    public int client(int row) {
        return clients[row];
    }

    boolean isFull() {
        return size == CAPACITY;
    }

    void add(long atMicros, long sizeBytes, int video, int client) {
        micros[size] = atMicros;
        bytes[size] = sizeBytes;
        videos[size] = video;
        clients[size++] = client;
    }

    /** Sets where the row that was added last starts in its file, and the file's size. */
    void setLastPart(long firstByte, long sizeOfFile) {
        if (firstByte != NO_RANGE || sizeOfFile > 0) {
            createPartColumns();
            requireNonNull(firstBytes)[size - 1] = firstByte;
            requireNonNull(fileBytes)[size - 1] = sizeOfFile;
        }
    }

    void createPartColumns() {
        if (firstBytes == null) {
            firstBytes = new long[CAPACITY];
            fileBytes = new long[CAPACITY];
            Arrays.fill(firstBytes, NO_RANGE);
        }
    }

    /** Adds a row of another block, with a new time, video and client. */
    void addCopy(RequestBlock from, int row, long atMicros, int video, int client) {
        add(atMicros, from.bytes[row], video, client);
        setLastPart(from.firstByte(row), from.fileBytes(row));
    }

    public void setProgress(double shareOfTrace) {
        progress = shareOfTrace;
    }
}
