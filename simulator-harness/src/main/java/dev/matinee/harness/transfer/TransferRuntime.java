package dev.matinee.harness.transfer;

import dev.matinee.harness.clock.EventQueue;
import dev.matinee.harness.topology.RoutingTable;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.transfer.TransferEvent;

/** What the {@link TransferEngine} needs of the runtime that hosts the servers. */
public interface TransferRuntime {
    /** Returns the clock on which video moves. A paced run speeds it up together with the arrivals. */
    EventQueue mediaClock();

    RoutingTable routes();

    /** Returns whether the server has been started, and has not stopped or crashed since. */
    boolean isRunning(ServerId server);

    /** Returns whether the server's JVM is suspended, so that it neither sends nor receives. */
    boolean isPaused(ServerId server);

    /** Returns whether a partition drops what the first server sends to the second. */
    boolean isCut(ServerId from, ServerId to);

    /** Gives a server a report as its next input, or once it is neither paused nor moving. */
    void report(ServerId server, TransferEvent event);
}
