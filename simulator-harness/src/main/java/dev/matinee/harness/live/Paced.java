package dev.matinee.harness.live;

import dev.matinee.core.settings.Micros;
import dev.matinee.harness.engine.Agenda;
import dev.matinee.harness.engine.Stage;
import dev.matinee.harness.metrics.Recorder;
import dev.matinee.node.Effect;
import dev.matinee.node.MediaClock;
import dev.matinee.node.Ticket;
import dev.matinee.node.ToDriver;
import dev.matinee.node.ToNode;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.Cue;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Real servers running freely, while the driver feeds them requests at a multiple of wall time. */
final class Paced implements Stage {
    /**
     * With this many inputs unhandled, the driver waits. Pressing on would fill queues until time-outs fired, and the
     * run would measure an overload that the scenario does not have.
     */
    private static final int MAX_UNHANDLED = 64;

    private static final long LAG_WORTH_A_NOTE_MICROS = 2 * Micros.SECOND;

    private final LocalCluster cluster;
    private final MediaClock clock;
    private final Recorder recorder;
    private final BiConsumer<ServerId, Reply> clients;
    private final Consumer<String> notes;
    private final EffectHandler effects;
    private final Agenda media = new Agenda();
    private final Agenda network = new Agenda();
    private final Outstanding outstanding = new Outstanding();
    private long worstLagMicros;

    Paced(
            LocalCluster cluster,
            double speed,
            Recorder recorder,
            BiConsumer<ServerId, Reply> clients,
            Consumer<String> notes) {
        this.cluster = cluster;
        this.clock = new MediaClock(speed);
        this.recorder = recorder;
        this.clients = clients;
        this.notes = notes;
        this.effects = new Tracker(recorder);
        long epochMicros = MediaClock.epochMicros();
        clock.start(epochMicros);
        cluster.broadcast(new ToNode.StartClock(epochMicros));
    }

    @Override
    public Agenda media() {
        return media;
    }

    @Override
    public Agenda network() {
        return network;
    }

    @Override
    public void cue(ServerId server, Cue cue) {
        outstanding.sent(cluster.tell(server, media.nowMicros(), cue));
    }

    @Override
    public void send(ServerId server, ClientMessage message) {
        cue(server, message);
    }

    @Override
    public boolean runNext(long limitMicros) {
        long dueMicros = Math.min(limitMicros, media.nextMicros());
        long waitMicros = outstanding.messages() >= MAX_UNHANDLED ? Long.MAX_VALUE : clock.wallMicrosUntil(dueMicros);
        long untilTimeout = network.nextMicros() - clock.wallMicros();
        ToDriver message = cluster.poll(Math.min(waitMicros, untilTimeout), outstanding.messages() > 0);
        boolean timedOut = network.runNext(clock.wallMicros());
        if (message instanceof ToDriver.Report report) {
            // When the driver lags, its media clock lags with it, so that warm-up ends at the right request.
            media.runNext(Math.min(clock.mediaMicros(), dueMicros - 1));
            outstanding.handled(report.cause());
            effects.apply(report, media.nowMicros());
            return true;
        }
        if (timedOut || waitMicros > 0) {
            return true;
        }
        if (dueMicros < limitMicros || !isQuiet()) {
            worstLagMicros = Math.max(worstLagMicros, -waitMicros);
        }
        return media.runNext(limitMicros);
    }

    @Override
    public boolean isQuiet() {
        return outstanding.isEmpty();
    }

    @Override
    public void close() {
        cluster.close();
        if (worstLagMicros > LAG_WORTH_A_NOTE_MICROS) {
            notes.accept("the cluster fell " + Micros.format(worstLagMicros) + " behind this --speed, so its servers "
                    + "saw requests late. A lower speed gives figures that can be trusted.");
        }
    }

    private final class Tracker extends EffectHandler {
        Tracker(Recorder recorder) {
            super(recorder);
        }

        @Override
        void onSent(Effect.Sent sent) {
            recorder.serverMessage(media.nowMicros(), sent.wireType(), sent.bytes(), sent.lost());
            if (!sent.lost()) {
                outstanding.sent(sent.ticket());
            }
        }

        @Override
        void onReply(ServerId server, Reply reply) {
            clients.accept(server, reply);
        }

        @Override
        void onTimeoutSet(ServerId server, Effect.TimeoutSet timeout) {
            outstanding.timeoutSet(timeout.ticket());
        }

        @Override
        void onAlarmSet(ServerId server, Effect.AlarmSet alarm) {
            outstanding.alarmSet(alarm.ticket());
        }

        @Override
        void onCancelled(Ticket ticket) {
            outstanding.handled(ticket);
        }
    }
}
