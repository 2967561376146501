package dev.matinee.harness.engine;

import dev.matinee.core.random.RandomStreams;
import dev.matinee.harness.metrics.Recorder;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import java.util.function.BiConsumer;
import org.apache.commons.rng.UniformRandomProvider;

/** A stage on which time jumps from event to event, over a modelled network. A subclass supplies the servers. */
public abstract class VirtualTime implements Stage {
    private final Agenda agenda = new Agenda();
    private final Recorder recorder;
    private final BiConsumer<ServerId, Reply> clients;
    private final Network links;
    private final UniformRandomProvider jitter;

    protected VirtualTime(
            Network links, RandomStreams streams, Recorder recorder, BiConsumer<ServerId, Reply> clients) {
        this.links = links;
        this.jitter = streams.stream("network/jitter");
        this.recorder = recorder;
        this.clients = clients;
    }

    /** Counts a message between servers and, unless it is lost, has it arrive in due course. */
    protected final void carry(int wireType, int bytes, boolean lost, Runnable arrival) {
        recorder.serverMessage(agenda.nowMicros(), wireType, bytes, lost);
        if (!lost) {
            agenda.after(delayMicros(), arrival);
        }
    }

    protected final void carry(ServerId from, Reply reply) {
        agenda.after(links.latencyMicros(), () -> clients.accept(from, reply));
    }

    @Override
    public final void send(ServerId server, ClientMessage message) {
        agenda.after(links.latencyMicros(), () -> cue(server, message));
    }

    private long delayMicros() {
        return links.latencyMicros() + (links.jitterMicros() == 0 ? 0 : jitter.nextLong(links.jitterMicros() + 1));
    }

    protected final Recorder recorder() {
        return recorder;
    }

    @Override
    public final Agenda media() {
        return agenda;
    }

    @Override
    public final Agenda network() {
        return agenda;
    }

    @Override
    public final void runUntil(long mediaMicros) {
        agenda.runUntil(mediaMicros);
    }

    @Override
    public final void quieten(long patienceMicros) {
        long deadline = agenda.nowMicros() + patienceMicros;
        while (agenda.hasWorkUnderWay() && agenda.nextMicros() <= deadline) {
            agenda.runNext();
        }
    }
}
