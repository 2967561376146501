package dev.matinee.node;

import dev.matinee.protocol.server.ServerId;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.javadsl.AbstractBehavior;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.actor.typed.javadsl.Receive;
import org.apache.pekko.actor.typed.javadsl.TimerScheduler;
import org.jspecify.annotations.Nullable;

/**
 * Hosts any state machine on the cluster.
 *
 * <p>In a paced run it handles messages as they come. In lockstep they still come straight from their senders, but
 * wait here until the driver calls their ticket, so that they are handled in the order of virtual time.
 */
final class ServerActor extends AbstractBehavior<ToServer> {
    private final HostedRun run;
    private final LiveSeat seat;
    private final Map<Ticket, ToServer.Letter> waitingLetters = new LinkedHashMap<>();

    /** A ticket that was called before its letter came. */
    private ToServer.@Nullable Take called;

    private ServerActor(ActorContext<ToServer> context, TimerScheduler<ToServer> timers, ServerId id, HostedRun run) {
        super(context);
        this.run = run;
        this.seat = new LiveSeat(id, run, timers);
    }

    static Behavior<ToServer> create(ServerId id, HostedRun run) {
        return Behaviors.setup(context -> Behaviors.withTimers(timers -> new ServerActor(context, timers, id, run)));
    }

    @Override
    public Receive<ToServer> createReceive() {
        return newReceiveBuilder()
                .onMessage(ToServer.Tell.class, this::onTell)
                .onMessage(ToServer.Letter.class, this::onLetter)
                .onMessage(ToServer.Take.class, this::onTake)
                .onMessage(ToServer.Probe.class, this::onProbe)
                .build();
    }

    private Behavior<ToServer> onProbe(ToServer.Probe probe) {
        run.toDriver()
                .accept(new ToDriver.Present(
                        probe.to(), getContext().getSystem().address().toString()));
        return this;
    }

    private Behavior<ToServer> onTell(ToServer.Tell tell) {
        step(tell.ticket(), tell.nowMicros(), () -> seat.cue(tell.cue()));
        openLettersIfPaced();
        return this;
    }

    private Behavior<ToServer> onLetter(ToServer.Letter letter) {
        waitingLetters.put(letter.ticket(), letter);
        if (called != null && called.ticket().equals(letter.ticket())) {
            return onTake(called);
        }
        openLettersIfPaced();
        return this;
    }

    /** A peer on another JVM can be quicker to write than the driver is to start this server. */
    private void openLettersIfPaced() {
        if (!run.lockstep() && seat.incarnation() > 0) {
            waitingLetters.values().forEach(letter -> open(letter, letter.nowMicros()));
            waitingLetters.clear();
        }
    }

    private Behavior<ToServer> onTake(ToServer.Take take) {
        ToServer.Letter letter = waitingLetters.remove(take.ticket());
        called = null;
        if (letter != null) {
            open(letter, take.nowMicros());
        } else if (seat.hasTimer(take.ticket())) {
            step(take.ticket(), take.nowMicros(), () -> seat.ring(take.ticket()));
        } else if (run.lockstep()) {
            called = take;
        }
        return this;
    }

    private void open(ToServer.Letter letter, long nowMicros) {
        step(letter.ticket(), nowMicros, () -> seat.receive(letter.from(), letter.message()));
    }

    private void step(Ticket cause, long nowMicros, Runnable work) {
        try {
            run.toDriver().accept(new ToDriver.Report(seat.self(), cause, seat.effectsOf(nowMicros, work)));
        } catch (RuntimeException e) {
            // Supervision would restart the server empty, and the run would go on with wrong figures.
            getContext().getLog().error("The state machine failed", e);
            run.toDriver().accept(new ToDriver.Failed(run.deployment().nameOf(seat.self()), e.toString()));
        }
    }
}
