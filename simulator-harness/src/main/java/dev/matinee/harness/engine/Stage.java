package dev.matinee.harness.engine;

import dev.matinee.harness.metrics.Recorder;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.Cue;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import java.util.function.BiConsumer;

/** Where the servers of a run are, and how its time passes. */
public interface Stage extends AutoCloseable {

    /** Sets up the servers, ready to be started. */
    @FunctionalInterface
    interface Factory {
        Stage open(Scenario scenario, Recorder recorder, BiConsumer<ServerId, Reply> clients);
    }

    /** The clock of arrivals and playback. */
    Agenda media();

    /** The clock of waits and time-outs. */
    Agenda network();

    /** Tells a server at once. */
    void cue(ServerId server, Cue cue);

    /** Sends over a client's connection, which keeps its order and loses nothing. */
    void send(ServerId server, ClientMessage message);

    /** Lets media time pass, and everything happen that is due by then. */
    void runUntil(long mediaMicros);

    /** Goes on until no message is under way and no time-out is set, but no longer than this on the network clock. */
    void quieten(long patienceMicros);

    @Override
    void close();
}
