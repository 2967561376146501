package dev.matinee.node.host;

import dev.matinee.core.measure.Counter;
import dev.matinee.core.measure.Gauge;
import dev.matinee.core.store.Holding;
import dev.matinee.node.message.EntityMessage;
import dev.matinee.node.message.EventId;
import dev.matinee.node.message.ServerEffect;
import dev.matinee.node.message.ToServer;
import dev.matinee.node.transport.RemoteCodec;
import dev.matinee.protocol.runtime.Delivery;
import dev.matinee.protocol.runtime.ServerHost;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import dev.matinee.protocol.transfer.TransferOrder;
import dev.matinee.protocol.wire.MessageCodec;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.apache.pekko.actor.typed.javadsl.TimerScheduler;

/**
 * Provides the clock, timers and transport of one server on a cluster, inside its {@link ServerActor}.
 *
 * <p>Messages to peers are sent directly, without passing through the driver. Everything that the server does during
 * one step is also collected as a list of {@link ServerEffect}s, which the actor reports to the driver. Each message
 * and each timer gets an {@link EventId}, by which the driver can follow it and, in lockstep, say when it is to be
 * handled.
 */
final class ClusterServerHost implements ServerHost {
    private final ServerId self;
    private final HostedRun run;
    private final TimerScheduler<EntityMessage> scheduler;
    private final BiConsumer<Duration, Runnable> runLater;
    private final Map<Timer, EventId> idByTimer = new LinkedHashMap<>();
    private final Map<EventId, Timer> timerById = new HashMap<>();
    private List<ServerEffect> effects = new ArrayList<>();
    private long incarnation;
    private long nowMicros;
    private long serial;

    ClusterServerHost(
            ServerId self,
            HostedRun run,
            TimerScheduler<EntityMessage> scheduler,
            BiConsumer<Duration, Runnable> runLater) {
        this.self = self;
        this.run = run;
        this.scheduler = scheduler;
        this.runLater = runLater;
    }

    void setIncarnation(long next) {
        incarnation = next;
    }

    /** Moves the server's clock to this media time, unless it has seen a later one. */
    void advanceTo(long atMicros) {
        nowMicros = Math.max(nowMicros, atMicros);
    }

    /** Runs one step of the server and returns its effects. As in virtual time, the clock stands still during it. */
    List<ServerEffect> effectsOf(long atMicros, Runnable step) {
        advanceTo(atMicros);
        effects = new ArrayList<>();
        step.run();
        return effects;
    }

    /** Removes and returns the timer with this id, unless it has fired or was cancelled. */
    Optional<Timer> takeTimer(EventId id) {
        Optional<Timer> timer = Optional.ofNullable(timerById.remove(id));
        timer.ifPresent(idByTimer::remove);
        return timer;
    }

    @Override
    public long nowMicros() {
        return nowMicros;
    }

    @Override
    public void transmit(ServerId to, Message message, Delivery delivery) {
        EventId id = nextEventId();
        MessageCodec codec = RemoteCodec.get();
        int bytes = codec.size(message);
        int copies = run.router().isCutOffFrom(to) ? 0 : delivery.copies();
        effects.add(new ServerEffect.MessageSent(id, to, codec.wireIdOf(message), bytes, copies == 0));
        ToServer.PeerMessage envelope = new ToServer.PeerMessage(to, id, nowMicros, message);
        for (int copy = 0; copy < copies; copy++) {
            if (delivery.delayMicros() == 0) {
                run.router().send(envelope, bytes);
            } else {
                runLater.accept(
                        Duration.of(delivery.delayMicros(), ChronoUnit.MICROS),
                        () -> run.router().send(envelope, bytes));
            }
        }
    }

    @Override
    public void reply(Reply reply) {
        effects.add(new ServerEffect.Replied(reply));
    }

    @Override
    public void order(TransferOrder order) {
        effects.add(new ServerEffect.TransferOrdered(order));
    }

    /** In lockstep the driver keeps both clocks. In a paced run, a time-out runs on this JVM's wall clock. */
    @Override
    public void setTimeout(Timer timer, long afterMicros) {
        EventId id = register(timer);
        effects.add(new ServerEffect.TimeoutSet(id, afterMicros));
        if (!run.lockstep()) {
            Duration delay = Duration.of(afterMicros, ChronoUnit.MICROS);
            scheduler.startSingleTimer(id, new ToServer.Release(self, id, nowMicros), delay);
        }
    }

    /** Only reports the alarm. The driver keeps the media clock, and sends a release when the alarm is due. */
    @Override
    public void setAlarm(Timer timer, long atMicros) {
        effects.add(new ServerEffect.AlarmSet(register(timer), atMicros));
    }

    /** Cancels any equal timer, and returns a new id for this one. */
    private EventId register(Timer timer) {
        cancel(timer);
        EventId id = nextEventId();
        idByTimer.put(timer, id);
        timerById.put(id, timer);
        return id;
    }

    @Override
    public void cancel(Timer timer) {
        EventId id = idByTimer.remove(timer);
        if (id != null) {
            timerById.remove(id);
            scheduler.cancel(id);
            effects.add(new ServerEffect.TimerCancelled(id));
        }
    }

    @Override
    public void cancelAllTimers() {
        List.copyOf(idByTimer.keySet()).forEach(this::cancel);
    }

    @Override
    public void count(long atMicros, Counter counter, long amount) {
        effects.add(new ServerEffect.Counted(atMicros, counter, amount));
    }

    @Override
    public void setGauge(Gauge gauge, long value, long limit) {
        effects.add(new ServerEffect.GaugeSet(gauge, value, limit));
    }

    @Override
    public void holdingChanged(Holding holding) {
        effects.add(new ServerEffect.HoldingChanged(holding.video(), holding.bytes()));
    }

    private EventId nextEventId() {
        return new EventId(self.index(), incarnation, ++serial);
    }
}
