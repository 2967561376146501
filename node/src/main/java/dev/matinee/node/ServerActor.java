package dev.matinee.node;

import dev.matinee.protocol.server.Cue;
import dev.matinee.protocol.server.ServerId;
import java.util.LinkedHashMap;
import java.util.List;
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
    /** The cause of a step that the node itself set off. */
    private static final Ticket FROM_THE_NODE = new Ticket(Ticket.DRIVER, 0);

    private static final int MAX_EARLY_LETTERS = 10_000;

    private final HostedRun run;
    private final LiveSeat seat;
    private final String name;
    private final Acquaintances acquaintances;
    private final Map<Ticket, ToServer.Letter> waitingLetters = new LinkedHashMap<>();

    /** A ticket that was called before its letter came. */
    private ToServer.@Nullable Take called;

    private ServerActor(ActorContext<ToServer> context, TimerScheduler<ToServer> timers, ServerId id, HostedRun run) {
        super(context);
        this.run = run;
        this.name = run.deployment().nameOf(id);
        this.acquaintances = new Acquaintances(id);
        this.seat = new LiveSeat(
                id,
                run,
                timers,
                (delay, task) ->
                        context.getSystem().scheduler().scheduleOnce(delay, task, context.getExecutionContext()));
    }

    static Behavior<ToServer> create(ServerId id, HostedRun run) {
        return Behaviors.setup(context -> Behaviors.withTimers(timers -> new ServerActor(context, timers, id, run)));
    }

    @Override
    public Receive<ToServer> createReceive() {
        return newReceiveBuilder()
                .onMessage(ToServer.Tell.class, tell -> onCue(tell.ticket(), tell.nowMicros(), tell.cue()))
                .onMessage(ToServer.Letter.class, this::onLetter)
                .onMessage(ToServer.Take.class, this::onTake)
                .onMessage(ToServer.View.class, this::onView)
                .onMessage(ToServer.Revive.class, this::onRevive)
                .onMessage(ToServer.Probe.class, this::onProbe)
                .onMessage(ToServer.Dismiss.class, this::onDismiss)
                .build();
    }

    private Behavior<ToServer> onProbe(ToServer.Probe probe) {
        run.toDriver().accept(new ToDriver.Present(probe.to(), address()));
        return this;
    }

    private String address() {
        return getContext().getSystem().address().toString();
    }

    private Behavior<ToServer> onDismiss(ToServer.Dismiss dismiss) {
        run.activity().setRunning(name, false);
        return Behaviors.stopped();
    }

    private Behavior<ToServer> onCue(Ticket cause, long nowMicros, Cue cue) {
        if (cue instanceof Cue.Start start) {
            acquaintances.startWith(start.others());
            announce(start.incarnation());
        } else if (cue instanceof Cue.Stop) {
            announce(0);
        }
        step(cause, nowMicros, () -> seat.cue(cue));
        openLettersIfPaced();
        return this;
    }

    private void announce(long incarnation) {
        run.activity().setRunning(name, incarnation > 0);
        run.toWatch()
                .accept(new Watch.Local(
                        new ToServer.Sighting(seat.self(), incarnation),
                        getContext().getSelf()));
        if (incarnation > 0 && !run.lockstep()) {
            run.toDriver().accept(new ToDriver.Running(seat.self(), incarnation, address()));
        }
    }

    private Behavior<ToServer> onRevive(ToServer.Revive revive) {
        if (seat.incarnation() >= revive.incarnation()) {
            return this;
        }
        List<ServerId> others = revive.view().stream()
                .filter(seen -> seen.incarnation() > 0 && !seen.server().equals(seat.self()))
                .map(ToServer.Sighting::server)
                .toList();
        return onCue(FROM_THE_NODE, revive.nowMicros(), new Cue.Start(revive.incarnation(), others));
    }

    private Behavior<ToServer> onView(ToServer.View view) {
        for (Cue news : acquaintances.learn(view.servers())) {
            if (news instanceof Cue.Membership change && !change.up()) {
                run.toDriver().accept(new ToDriver.Suspected(change.server()));
            }
            step(FROM_THE_NODE, view.nowMicros(), () -> seat.cue(news));
        }
        return this;
    }

    private Behavior<ToServer> onLetter(ToServer.Letter letter) {
        if (run.lockstep() || waitingLetters.size() < MAX_EARLY_LETTERS) {
            waitingLetters.put(letter.ticket(), letter);
        }
        if (called != null && called.ticket().equals(letter.ticket())) {
            return onTake(called);
        }
        openLettersIfPaced();
        return this;
    }

    /** A peer on another JVM can be quicker to write than this server is to start. */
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
            List<Effect> effects = seat.effectsOf(nowMicros, work);
            run.activity().step(name, effects, run.deployment().fill());
            run.toDriver().accept(new ToDriver.Report(seat.self(), seat.incarnation(), cause, effects));
        } catch (RuntimeException e) {
            // Supervision would restart the server empty, and the run would go on with wrong figures.
            getContext().getLog().error("The state machine failed", e);
            run.toDriver().accept(new ToDriver.Failed(name, e.toString()));
        }
    }
}
