package dev.matinee.harness.engine;

import dev.matinee.core.measure.Metrics;
import dev.matinee.harness.network.SimulatedNetwork;
import dev.matinee.protocol.runtime.HostedServer;
import dev.matinee.protocol.runtime.ServerEvent;
import dev.matinee.protocol.runtime.StatePage;
import dev.matinee.protocol.server.Server;
import dev.matinee.protocol.server.ServerId;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Executes the state machines of a run in virtual time, either in this JVM or on a cluster in lockstep. It sends their
 * messages over the {@link SimulatedNetwork} that it was created with, and keeps their timers on that network's clock.
 */
public interface ServerExecutor extends AutoCloseable {
    /** Has the server handle the event, and returns once it has done so. */
    void handle(ServerId server, ServerEvent event);

    /** Starts a server with its predecessor's state, if there are any pages. Lockstep never has any. */
    default void start(ServerId server, ServerEvent.Start start, List<StatePage> inherited) {
        handle(server, start);
    }

    /** Returns {@link HostedServer#saveStore}. A script in lockstep has no step that needs it. */
    default List<StatePage> saveStore(ServerId server) {
        throw new UnsupportedOperationException();
    }

    /** Returns {@link HostedServer#handOver}. A script in lockstep has no step that needs it. */
    default List<StatePage> handOver(ServerId server) {
        throw new UnsupportedOperationException();
    }

    /** Returns the running state machines if they are in this JVM, and otherwise an empty map. */
    default SortedMap<ServerId, Server> stateMachines() {
        return new TreeMap<>();
    }

    /** Returns the bytes and messages that have crossed real sockets, by purpose. */
    default Metrics wireMetrics() {
        return new Metrics();
    }

    @Override
    default void close() {}
}
