package dev.matinee.node;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.measure.Counter;
import dev.matinee.core.measure.Gauge;
import dev.matinee.core.store.Holding;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.Passage;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.Seat;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import dev.matinee.protocol.wire.Codec;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.apache.pekko.actor.typed.javadsl.TimerScheduler;

/** A server's context on the cluster. Messages leave at once; all that a step does is also noted for the driver. */
final class LiveSeat extends Seat {
    private static final int TICKET_BITS = 40;

    private final HostedRun run;
    private final BiConsumer<Duration, Runnable> later;
    private final TimerScheduler<ToServer> scheduler;
    private final Map<Timer, Ticket> ticketByTimer = new LinkedHashMap<>();
    private final Map<Ticket, Timer> timerByTicket = new HashMap<>();
    private final List<Effect> effects = new ArrayList<>();
    private long nowMicros;
    private long tickets;

    LiveSeat(ServerId self, HostedRun run, TimerScheduler<ToServer> scheduler, BiConsumer<Duration, Runnable> later) {
        super(run.deployment(), self, run.network(), run.streams());
        this.run = run;
        this.later = later;
        this.scheduler = scheduler;
    }

    /** Runs one step. As in virtual time, the clock stands still during it. */
    List<Effect> effectsOf(long atMicros, Runnable step) {
        nowMicros = Math.max(nowMicros, atMicros);
        effects.clear();
        step.run();
        return List.copyOf(effects);
    }

    boolean hasTimer(Ticket ticket) {
        return timerByTicket.containsKey(ticket);
    }

    void ring(Ticket ticket) {
        Timer timer = requireNonNull(timerByTicket.remove(ticket));
        ticketByTimer.remove(timer);
        fire(timer);
    }

    @Override
    public long nowMicros() {
        return nowMicros;
    }

    @Override
    protected void transmit(ServerId to, Message message, Passage passage) {
        Ticket ticket = nextTicket();
        Codec codec = KryoSerializer.codec();
        effects.add(new Effect.Sent(ticket, to, codec.idOf(message), codec.size(message), passage.copies() == 0));
        ToServer.Letter letter = new ToServer.Letter(to, ticket, nowMicros, message);
        for (int copy = 0; copy < passage.copies(); copy++) {
            if (passage.delayMicros() == 0) {
                run.toServers().accept(letter);
            } else {
                later.accept(
                        Duration.of(passage.delayMicros(), ChronoUnit.MICROS),
                        () -> run.toServers().accept(letter));
            }
        }
    }

    @Override
    public void reply(Reply reply) {
        effects.add(new Effect.Replied(reply));
    }

    @Override
    public void setTimeout(Timer timer, long afterMicros) {
        Ticket ticket = arm(timer);
        effects.add(new Effect.TimeoutSet(ticket, afterMicros));
        if (!run.lockstep()) {
            Duration delay = Duration.of(afterMicros, ChronoUnit.MICROS);
            scheduler.startSingleTimer(ticket, new ToServer.Take(self(), ticket, nowMicros), delay);
        }
    }

    @Override
    public void setAlarm(Timer timer, long atMicros) {
        effects.add(new Effect.AlarmSet(arm(timer), atMicros));
    }

    private Ticket arm(Timer timer) {
        cancel(timer);
        Ticket ticket = nextTicket();
        ticketByTimer.put(timer, ticket);
        timerByTicket.put(ticket, timer);
        return ticket;
    }

    @Override
    public void cancel(Timer timer) {
        Ticket ticket = ticketByTimer.remove(timer);
        if (ticket != null) {
            timerByTicket.remove(ticket);
            scheduler.cancel(ticket);
            effects.add(new Effect.Cancelled(ticket));
        }
    }

    @Override
    protected void cancelAllTimers() {
        List.copyOf(ticketByTimer.keySet()).forEach(this::cancel);
    }

    @Override
    public void countAsOf(long atMicros, Counter counter, long amount) {
        effects.add(new Effect.Counted(atMicros, counter, amount));
    }

    @Override
    public void nowHolds(Holding holding) {
        effects.add(new Effect.Held(holding.video(), holding.bytes()));
    }

    @Override
    public void level(Gauge gauge, long value, long limit) {
        effects.add(new Effect.Levelled(gauge, value, limit));
    }

    /** The incarnation is part of it, so that an alarm of a lost one cannot ring a timer of its successor. */
    private Ticket nextTicket() {
        return new Ticket(self().index(), (incarnation() << TICKET_BITS) + ++tickets);
    }
}
