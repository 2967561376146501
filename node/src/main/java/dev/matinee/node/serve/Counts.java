package dev.matinee.node.serve;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.LongAdder;

/** What a proxy has done, for its metrics. */
final class Counts {
    final Map<Source.Kind, LongAdder> bytesSent = new EnumMap<>(Source.Kind.class);
    final Map<String, LongAdder> responses = new TreeMap<>();
    final LongAdder originRequests = new LongAdder();
    final LongAdder peerFailures = new LongAdder();
    final LongAdder aborted = new LongAdder();

    Counts() {
        Arrays.stream(Source.Kind.values()).forEach(kind -> bytesSent.put(kind, new LongAdder()));
        Arrays.stream(Handling.values()).forEach(handling -> responses.put(handling.label(), new LongAdder()));
    }

    void sent(Source.Kind from, long bytes) {
        requireNonNull(bytesSent.get(from)).add(bytes);
    }

    void answered(Handling handling) {
        requireNonNull(responses.get(handling.label())).increment();
    }
}
