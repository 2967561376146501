package dev.matinee.node.host;

import dev.matinee.node.message.ToServer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * Holds the messages from peers that a server cannot handle yet in a paced run: before its start, or while it moves.
 */
final class PeerMessageBuffer {
    private static final int MAX_MESSAGES = 10_000;

    /** A start takes less than this. An older message was meant for a server that had left the run. */
    private static final long MAX_AGE_NANOS = TimeUnit.SECONDS.toNanos(5);

    private record Arrival(ToServer.PeerMessage message, long nanos) {}

    private final Deque<Arrival> arrivals = new ArrayDeque<>(0);

    private boolean keepsAll;

    /** Keeps every message until the next drain, because the server is moving and its successor must get them all. */
    void keepAll() {
        keepsAll = true;
    }

    /** Adds a message, and drops the oldest if the buffer is full. */
    void add(ToServer.PeerMessage message) {
        if (arrivals.size() >= MAX_MESSAGES && !keepsAll) {
            arrivals.remove();
        }
        arrivals.add(new Arrival(message, System.nanoTime()));
    }

    /** Empties the buffer, and returns the messages that are not too old, in order. */
    List<ToServer.PeerMessage> drain() {
        long nowNanos = System.nanoTime();
        List<ToServer.PeerMessage> messages = arrivals.stream()
                .filter(arrival -> keepsAll || nowNanos - arrival.nanos() < MAX_AGE_NANOS)
                .map(Arrival::message)
                .toList();
        arrivals.clear();
        keepsAll = false;
        return messages;
    }
}
