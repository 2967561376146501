package dev.matinee.proxy.server;

import dev.matinee.proxy.cache.FutureCallbacks;
import dev.matinee.proxy.cache.LookupResult;
import dev.matinee.proxy.cache.SliceRequest;
import dev.matinee.proxy.cache.SliceSource;
import dev.matinee.proxy.cache.SpoolBudget;
import dev.matinee.proxy.disk.SliceKey;
import dev.matinee.proxy.http.ResponseMeta;
import io.netty.channel.EventLoop;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;

/**
 * The slices that one response has requested before their turn, so that the wait for each source's first byte passes
 * while earlier slices are being sent. It is used on the event loop of the client's connection.
 *
 * <p>By Little's law, the slices to have under way are that wait divided by the time that it takes to send one. A slow
 * client makes that time long, and so does a source with little bandwidth, which more requests would not help. The
 * window is also never larger than what the client has already taken, so an abandoned download wastes at most that.
 */
final class ReadAheadWindow {
    /**
     * The bounds on all read-ahead.
     *
     * @param fixedSlices the operator's size for every window, or empty to follow each client's pace
     * @param budget limits the temporary files of all windows together
     */
    record Limits(OptionalInt fixedSlices, SpoolBudget budget) {
        private static final long BUDGET_BYTES = 512L << 20;

        static Limits of(OptionalInt fixedSlices) {
            return new Limits(fixedSlices, new SpoolBudget(BUDGET_BYTES));
        }
    }

    private record EarlyRequest(long number, CompletableFuture<LookupResult> result) {}

    private static final int MAX_SLICES = 16;
    private static final long MAX_BYTES = 64L << 20;

    /** Each slice counts as at least this much of the budget, which so limits the open files too. */
    private static final long MIN_CHARGED_BYTES = 1 << 20;

    /** A wait of less than this share of a slice's time is hidden by what the sockets have buffered. */
    private static final double HIDDEN_WAIT_SHARE = 0.25;

    private static final double WEIGHT_OF_SAMPLE = 0.25;

    private final ListenerParts parts;
    private final EventLoop loop;
    private final Deque<EarlyRequest> requested = new ArrayDeque<>(0);
    private long nextNumber;
    private int slicesSent;
    private long sliceBegunNanos = System.nanoTime();
    private double sliceNanos;

    /** The mean wait for a source, or zero while there is no evidence that missing slices can be fetched one by one. */
    private double waitNanos;

    ReadAheadWindow(ListenerParts parts, EventLoop loop) {
        this.parts = parts;
        this.loop = loop;
    }

    void onSliceBegun() {
        sliceBegunNanos = System.nanoTime();
    }

    void onSliceSent() {
        slicesSent++;
        sliceNanos = blend(sliceNanos, System.nanoTime() - sliceBegunNanos);
    }

    private static double blend(double mean, long sample) {
        return mean == 0 ? (double) sample : mean + WEIGHT_OF_SAMPLE * ((double) sample - mean);
    }

    /** Returns the result for the slice that is due, which may have been requested already. */
    CompletableFuture<LookupResult> take(SliceRequest request, boolean recordsAccess) {
        long number = request.slice().number();
        while (!requested.isEmpty() && requested.element().number() < number) {
            discardOldest();
        }
        return !requested.isEmpty() && requested.element().number() == number
                ? removeOldest()
                : request(request, recordsAccess);
    }

    /** Requests the slices after the one that is due, as far as the window reaches and no further than the last. */
    void extend(SliceRequest due, long lastNumber) {
        ResponseMeta meta = due.pinned().orElseThrow();
        long endNumber = Math.min(lastNumber, due.slice().number() + size());
        for (nextNumber = Math.max(nextNumber, due.slice().number() + 1); nextNumber <= endNumber; nextNumber++) {
            SliceKey slice = due.slice().at(nextNumber);
            if (!parts.cache().holds(slice, meta)) {
                if (!parts.readAhead().budget().tryReserve(chargedBytes())) {
                    return;
                }
                requested.add(new EarlyRequest(
                        nextNumber,
                        request(new SliceRequest(due.cacheRequest(), slice, due.pinned(), due.scope(), loop), true)));
            }
        }
    }

    private long size() {
        if (waitNanos == 0) {
            return 0;
        }
        OptionalInt fixed = parts.readAhead().fixedSlices();
        return fixed.isPresent()
                ? fixed.getAsInt()
                : sizeFor(waitNanos, sliceNanos, slicesSent, parts.layout().sliceBytes());
    }

    /** Returns the window for a response that has sent this many slices, given the mean times so far. */
    static long sizeFor(double waitNanos, double sliceNanos, int slicesSent, long sliceBytes) {
        long wanted = (long) Math.ceil(waitNanos / Math.max(1, sliceNanos) - HIDDEN_WAIT_SHARE);
        return Math.min(Math.min(wanted, slicesSent), Math.min(MAX_SLICES, Math.max(1, MAX_BYTES / sliceBytes)));
    }

    private CompletableFuture<LookupResult> request(SliceRequest request, boolean recordsAccess) {
        long askedNanos = System.nanoTime();
        CompletableFuture<LookupResult> result = parts.cache().get(request, askedNanos, recordsAccess);
        if (!result.isDone()) {
            FutureCallbacks.then(
                    result,
                    FutureCallbacks.on(loop),
                    found -> onResult(found, System.nanoTime() - askedNanos),
                    failure -> {});
        }
        return result;
    }

    /** An origin that sends the whole file for a slice would send it again for each one that is read ahead. */
    private void onResult(LookupResult result, long waitedNanos) {
        if (result instanceof LookupResult.Bytes bytes && bytes.source().kind() != SliceSource.Kind.DISK) {
            boolean isSlice = bytes.source().meta().status() == 200
                    && parts.layout().isOneSlice(bytes.source().range());
            waitNanos = isSlice ? blend(waitNanos, waitedNanos) : 0;
        }
    }

    private long chargedBytes() {
        return Math.max(MIN_CHARGED_BYTES, parts.layout().sliceBytes());
    }

    private CompletableFuture<LookupResult> removeOldest() {
        parts.readAhead().budget().release(chargedBytes());
        return requested.remove().result();
    }

    private void discardOldest() {
        FutureCallbacks.then(removeOldest(), FutureCallbacks.on(loop), ResponseWriter::discard, failure -> {});
    }

    /** Gives up what has been requested. Each such slice is still fetched to its end, and offered to the store. */
    void close() {
        while (!requested.isEmpty()) {
            discardOldest();
        }
    }
}
