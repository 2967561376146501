package dev.matinee.node.host;

import dev.matinee.core.measure.Counter;
import dev.matinee.core.measure.Gauge;
import dev.matinee.core.store.Holding;
import dev.matinee.node.message.EventId;
import dev.matinee.node.message.ServerEffect;
import dev.matinee.protocol.runtime.ServerHost;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import dev.matinee.protocol.transfer.TransferOrder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * The part of a {@link ServerHost} that collects what a server does during one step, as a list of {@link ServerEffect}s
 * for the driver. Each timer gets an {@link EventId}, by which the driver can follow it and say when it fires. A
 * subclass decides what becomes of messages.
 */
abstract class EffectCollector implements ServerHost {
    private final ServerId self;
    private final Map<Timer, EventId> idByTimer = new LinkedHashMap<>();
    private final Map<EventId, Timer> timerById = new HashMap<>();
    private List<ServerEffect> effects = new ArrayList<>();
    private long incarnation;
    private long nowMicros;
    private long serial;

    EffectCollector(ServerId self) {
        this.self = self;
    }

    /** Lets a subclass time the time-outs itself. Otherwise the driver fires them. */
    void onTimeoutSet(EventId id, long afterMicros) {}

    void onCancelled(EventId id) {}

    final void setIncarnation(long next) {
        incarnation = next;
    }

    /** Moves the server's clock to this media time, unless it has seen a later one. */
    final void advanceTo(long atMicros) {
        nowMicros = Math.max(nowMicros, atMicros);
    }

    /** Runs one step of the server and returns its effects. As in virtual time, the clock stands still during it. */
    final List<ServerEffect> effectsOf(long atMicros, Runnable step) {
        advanceTo(atMicros);
        effects = new ArrayList<>();
        step.run();
        return effects;
    }

    final void add(ServerEffect effect) {
        effects.add(effect);
    }

    /** Removes and returns the timer with this id, unless it has fired or was cancelled. */
    final Optional<Timer> takeTimer(EventId id) {
        Optional<Timer> timer = Optional.ofNullable(timerById.remove(id));
        timer.ifPresent(idByTimer::remove);
        return timer;
    }

    /** Returns the timers that are set, in the order in which they were. */
    final Set<Timer> timers() {
        return Collections.unmodifiableSet(idByTimer.keySet());
    }

    final EventId nextEventId() {
        return new EventId(self.index(), incarnation, ++serial);
    }

    @Override
    public final long nowMicros() {
        return nowMicros;
    }

    @Override
    public final void reply(Reply reply) {
        add(new ServerEffect.Replied(reply));
    }

    @Override
    public final void order(TransferOrder order) {
        add(new ServerEffect.TransferOrdered(order));
    }

    @Override
    public final void setTimeout(Timer timer, long afterMicros) {
        EventId id = register(timer);
        add(new ServerEffect.TimeoutSet(id, afterMicros));
        onTimeoutSet(id, afterMicros);
    }

    /** Only reports the alarm. The driver keeps the media clock, and says when the alarm is due. */
    @Override
    public final void setAlarm(Timer timer, long atMicros) {
        add(new ServerEffect.AlarmSet(register(timer), atMicros));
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
    public final void cancel(Timer timer) {
        EventId id = idByTimer.remove(timer);
        if (id != null) {
            timerById.remove(id);
            onCancelled(id);
            add(new ServerEffect.TimerCancelled(id));
        }
    }

    @Override
    public final void cancelAllTimers() {
        List.copyOf(idByTimer.keySet()).forEach(this::cancel);
    }

    @Override
    public final void count(long atMicros, Counter counter, long amount) {
        add(new ServerEffect.Counted(atMicros, counter, amount));
    }

    @Override
    public final void setGauge(Gauge gauge, long value, long limit) {
        add(new ServerEffect.GaugeSet(gauge, value, limit));
    }

    @Override
    public final void holdingChanged(Holding holding) {
        add(new ServerEffect.HoldingChanged(holding.video(), holding.bytes()));
    }
}
