package dev.matinee.harness.engine;

import dev.matinee.core.measure.Metrics;
import dev.matinee.harness.client.ClientTransport;
import dev.matinee.harness.faults.ScriptStep;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.transfer.TransferHost;
import dev.matinee.harness.transfer.TransferRuntime;
import dev.matinee.harness.transfer.VideoTransport;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.Server;
import dev.matinee.protocol.server.ServerId;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Hosts the servers of one run: it starts them, applies faults to them, and advances time. {@link RunDriver} uses only
 * this interface, so the same code runs a scenario in virtual time and on real JVMs.
 */
public interface ClusterRuntime extends ClientTransport, TransferRuntime, AutoCloseable {

    /** Creates a runtime whose servers are ready to start. It throws if the runtime cannot follow the script. */
    @FunctionalInterface
    interface Factory {
        ClusterRuntime open(Scenario scenario, RunRecorder recorder, Clients clients);
    }

    /** The callbacks through which a runtime reaches the clients. */
    interface Clients {
        void onReply(ServerId from, Reply reply);

        /** Called when the load balancer's health check finds that a server has come up or gone down. */
        void onHealth(ServerId server, boolean up);

        /** Called when a server has refused or closed the connection of one request, without an answer. */
        void onConnectionFailed(ServerId server, long requestId);

        /** Called when a server's process has ended, which resets the connection of every request that waits there. */
        void onConnectionsReset(ServerId server);

        /** Runs code that makes many calls to {@link #onHealth}, and has the clients try again only once, after it. */
        void asOneHealthChange(Runnable changes);

        /** Returns whether any request has had no answer yet. */
        boolean hasPendingRequests();

        /** Returns the server at whose site the client of a pending request is. */
        Optional<ServerId> homeOf(long requestId);

        /** Returns what moves the video to the clients and between the servers. It exists once the runtime is open. */
        TransferHost transfers();
    }

    /** Starts every server except those that first join in a later step of the script. */
    void start();

    /** Applies one step of the script now, whether the step begins a fault or ends one. */
    void applyFault(ScriptStep step);

    /** Advances media time to the given time, and runs everything that is due by then. */
    void runUntil(long mediaMicros);

    /** Runs until no message is in flight and no time-out is set, but for at most this long on the network clock. */
    void settle(long timeoutMicros);

    /** Returns the running state machines if they are in this JVM, and otherwise an empty map. */
    default SortedMap<ServerId, Server> stateMachines() {
        return new TreeMap<>();
    }

    /** Returns the bytes and messages that have crossed real sockets, by purpose. A simulation has none. */
    default Metrics wireMetrics() {
        return new Metrics();
    }

    /** Returns what brings real bytes to the clients, or empty if the run's video is modelled. */
    default Optional<VideoTransport> realVideoTransport() {
        return Optional.empty();
    }

    /** Ends every fault that is still in force, in preparation for an audit. Only virtual time implements this. */
    default void healAll() {}

    @Override
    void close();
}
