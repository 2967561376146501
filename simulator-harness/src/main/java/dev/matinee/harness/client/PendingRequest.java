package dev.matinee.harness.client;

import dev.matinee.harness.clock.EventQueue;
import dev.matinee.harness.workload.Arrival;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The client's state for one request that has no answer yet. {@link RequestTracker} reads and updates the fields. */
final class PendingRequest {
    /** Receives the answer, the server that gave it, and how long the client waited on the network clock. */
    @FunctionalInterface
    interface Listener {
        void onAnswer(ServerId server, Reply.Answer answer, long waitedMicros);
    }

    final Arrival arrival;
    final Request request;
    /** When the first attempt was sent, on the network clock. */
    final long waitingSinceMicros;

    final Listener listener;

    /** The servers that the current attempt has been sent to, in order. */
    final List<ServerId> visited = new ArrayList<>(2);

    /** The servers whose connections have failed this request. */
    List<ServerId> unreachable = List.of();

    /** How often the client has waited before a retry, because one of those had failed it again. */
    int backoffs;

    /** The number of the current attempt, from 0, which is also the number of retries so far. */
    int attempt;
    /** The tracker's count of health changes when the current attempt began. A later change justifies a retry. */
    long healthChangesSeen;

    /** Whether the wait for the first response, an answer or a place in a batch, has been recorded. */
    boolean waitRecorded;

    /** The server that has queued the current attempt in a batch, or null if none has. */
    @Nullable
    ServerId batchingServer;

    EventQueue.@Nullable Event timeout;

    PendingRequest(Arrival arrival, Request request, long waitingSinceMicros, Listener listener) {
        this.arrival = arrival;
        this.request = request;
        this.waitingSinceMicros = waitingSinceMicros;
        this.listener = listener;
    }

    ServerId lastAsked() {
        return visited.get(visited.size() - 1);
    }

    void cancelTimeout() {
        if (timeout != null) {
            timeout.cancel();
        }
    }
}
