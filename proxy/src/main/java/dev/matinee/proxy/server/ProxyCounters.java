package dev.matinee.proxy.server;

import static java.util.Objects.requireNonNull;

import dev.matinee.proxy.cache.SliceSource;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;

/** Counts the responses and the bytes that one {@link HttpListener} has sent. Any thread may use this class. */
final class ProxyCounters {
    private final Map<SliceSource.Kind, LongAdder> sentBytes = new EnumMap<>(SliceSource.Kind.class);
    private final Map<CacheStatus, LongAdder> responses = new EnumMap<>(CacheStatus.class);
    private final LongAdder collapsedBytes = new LongAdder();
    private final LongAdder abortedResponses = new LongAdder();

    ProxyCounters() {
        Arrays.stream(SliceSource.Kind.values()).forEach(kind -> sentBytes.put(kind, new LongAdder()));
        Arrays.stream(CacheStatus.values()).forEach(status -> responses.put(status, new LongAdder()));
    }

    void countSentBytes(SliceSource.Kind source, long bytes) {
        requireNonNull(sentBytes.get(source)).add(bytes);
    }

    /** Counts sent bytes that came from another request's fetch, and so cost the origin or a peer nothing more. */
    void countCollapsedBytes(long bytes) {
        collapsedBytes.add(bytes);
    }

    long collapsedBytes() {
        return collapsedBytes.sum();
    }

    void countResponse(CacheStatus status) {
        requireNonNull(responses.get(status)).increment();
    }

    void countAbortedResponse() {
        abortedResponses.increment();
    }

    long sentBytes(SliceSource.Kind source) {
        return requireNonNull(sentBytes.get(source)).sum();
    }

    long totalSentBytes() {
        return sentBytes.values().stream().mapToLong(LongAdder::sum).sum();
    }

    long responses(CacheStatus status) {
        return requireNonNull(responses.get(status)).sum();
    }

    long totalResponses() {
        return responses.values().stream().mapToLong(LongAdder::sum).sum();
    }

    long abortedResponses() {
        return abortedResponses.sum();
    }
}
