package dev.matinee.harness.engine;

import dev.matinee.harness.metrics.Parcel;
import dev.matinee.harness.metrics.Recorder;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.script.Step;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.Cue;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.Passage;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import org.apache.commons.rng.UniformRandomProvider;

/** A stage on which time jumps from event to event, over a modelled network. A subclass supplies the servers. */
public abstract class VirtualTime implements Stage {
    private final Agenda agenda = new Agenda();
    private final Recorder recorder;
    private final Clients clients;
    private final Network links;
    private final UniformRandomProvider jitter;
    private final VirtualCluster cluster;

    protected VirtualTime(Scenario scenario, Network links, Recorder recorder, Clients clients) {
        this.links = links;
        this.jitter = scenario.streams().stream("network/jitter");
        this.recorder = recorder;
        this.clients = clients;
        this.cluster = new VirtualCluster(scenario, agenda, recorder, clients, this::cue);
    }

    /** Tells a server at once. */
    protected abstract void cue(ServerId server, Cue cue);

    /** Counts a message between servers, and has each copy of it that is not lost arrive in due course. */
    protected final void carry(Parcel parcel, Passage passage, Runnable arrival) {
        ServerId to = parcel.to();
        int copies = cluster.isCut(parcel.from(), to) ? 0 : passage.copies();
        recorder.serverMessage(agenda.nowMicros(), parcel, copies == 0, agenda.cause());
        for (int copy = 0; copy < copies; copy++) {
            long jitterMicros = links.jitterMicros() == 0 ? 0 : jitter.nextLong(links.jitterMicros() + 1);
            agenda.after(links.latencyMicros() + jitterMicros + passage.delayMicros(), () -> whenAwake(to, arrival));
        }
    }

    protected final void carry(ServerId from, Reply reply) {
        agenda.after(links.latencyMicros(), () -> clients.onReply(from, reply));
    }

    protected final void whenAwake(ServerId server, Runnable input) {
        cluster.whenAwake(server, input);
    }

    @Override
    public final void send(ServerId server, ClientMessage message) {
        agenda.after(links.latencyMicros(), () -> whenAwake(server, () -> cue(server, message)));
    }

    @Override
    public final void start() {
        cluster.start();
    }

    @Override
    public final void take(Step step) {
        cluster.take(step);
    }

    @Override
    public final void calm() {
        cluster.calm();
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
