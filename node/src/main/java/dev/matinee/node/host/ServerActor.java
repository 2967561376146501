package dev.matinee.node.host;

import dev.matinee.node.message.EntityMessage;
import dev.matinee.node.message.EventId;
import dev.matinee.node.message.ServerEffect;
import dev.matinee.node.message.ToDriver;
import dev.matinee.node.message.ToServer;
import dev.matinee.protocol.runtime.HostedServer;
import dev.matinee.protocol.runtime.MembershipDiff;
import dev.matinee.protocol.runtime.ServerEvent;
import dev.matinee.protocol.runtime.StatePage;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.javadsl.AbstractBehavior;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.actor.typed.javadsl.Receive;
import org.apache.pekko.actor.typed.javadsl.TimerScheduler;
import org.jspecify.annotations.Nullable;

/**
 * The actor that runs one server of any protocol on a cluster. It passes each input to the state machine, and reports
 * the effects of that step to the driver.
 *
 * <p>In a paced run, the actor handles messages from peers as they arrive. In lockstep, those messages still come
 * straight from their senders, but each is held until the driver sends a {@link ToServer.Release} with its id, so that
 * they are handled in the order of virtual time. A message and its release take different routes, and either may arrive
 * first.
 *
 * <p>A server that moves has an actor on both nodes. The old one sends the driver the server's state, keeps the
 * messages that still come, and forwards them once its node knows where the server has gone.
 */
final class ServerActor extends AbstractBehavior<EntityMessage> {
    /** An effect takes some tens of bytes, so a report of this many fits in one frame. */
    private static final int MAX_EFFECTS_PER_REPORT = 2_000;

    private final HostedRun run;
    private final ClusterServerHost host;
    private final HostedServer server;
    private final String name;

    /** What the state machine has been told of the other servers, in a paced run. */
    private final MembershipDiff membershipDiff;

    private final PeerMessageBuffer buffer = new PeerMessageBuffer();
    private final Map<EventId, ToServer.PeerMessage> unreleased = new HashMap<>();
    private final List<StatePage> inherited = new ArrayList<>();

    /** A release that arrived before its message. Lockstep releases one event at a time, so there is at most one. */
    private ToServer.@Nullable Release earlyRelease;

    private ServerActor(
            ActorContext<EntityMessage> context, TimerScheduler<EntityMessage> timers, ServerId id, HostedRun run) {
        super(context);
        this.run = run;
        this.name = run.deployment().nameOf(id);
        this.host = new ClusterServerHost(
                id,
                run,
                timers,
                (delay, task) ->
                        context.getSystem().scheduler().scheduleOnce(delay, task, context.getExecutionContext()));
        this.server = run.host(id, host);
        this.membershipDiff = new MembershipDiff(
                run.deployment().serverNames().size(),
                (other, up) -> server.handle(new ServerEvent.Membership(other, up)));
        run.addActor(id, context.getSelf()::tell);
    }

    static Behavior<EntityMessage> create(ServerId id, HostedRun run) {
        return Behaviors.setup(context -> Behaviors.withTimers(timers -> new ServerActor(context, timers, id, run)));
    }

    @Override
    public Receive<EntityMessage> createReceive() {
        return newReceiveBuilder().onMessage(ToServer.class, this::onMessage).build();
    }

    private Behavior<EntityMessage> onMessage(ToServer message) {
        if (HeapGuard.isNearlyFull()) {
            run.fail(HeapGuard.advice());
        }
        if (run.hasEnded()) {
            return Behaviors.stopped();
        }
        try {
            dispatch(message);
        } catch (RuntimeException | StackOverflowError e) {
            // If the exception reached Pekko, the server would lose its state and the run would give wrong results.
            getContext().getLog().error("The state machine failed", e);
            run.fail(name + " failed: " + e);
        }
        return this;
    }

    private void dispatch(ToServer message) {
        if (message instanceof ToServer.PeerMessage peerMessage) {
            onPeerMessage(peerMessage, false);
        } else if (message instanceof ToServer.Forwarded forwarded) {
            onPeerMessage(forwarded.peerMessage(), true);
        } else if (message instanceof ToServer.Deliver deliver) {
            onDeliver(deliver);
        } else if (message instanceof ToServer.Release release) {
            onRelease(release);
        } else if (message instanceof ToServer.MembershipChanged change && isRunning() && !run.lockstep()) {
            catchUpWithView(change.nowMicros());
        } else {
            dispatchChange(message);
        }
    }

    /** Handles the messages by which a paced run starts, moves and saves a server. */
    private void dispatchChange(ToServer message) {
        if (message instanceof ToServer.Inherit inherit) {
            inherited.add(inherit.page());
        } else if (message instanceof ToServer.Launch launch) {
            onLaunch(launch);
        } else if (message instanceof ToServer.HandOver handOver) {
            onHandOver(handOver.nowMicros());
        } else if (message instanceof ToServer.Relocated && run.router().isPlacedElsewhere(server.id())) {
            buffer.drain().forEach(run.router()::forward);
        } else if (message instanceof ToServer.SaveStore) {
            server.saveStore().forEach(page -> run.tellDriver(new ToDriver.StorePage(server.id(), page)));
            run.tellDriver(new ToDriver.StoreSaved(server.id()));
        }
    }

    private boolean isRunning() {
        return server.stateMachine().isPresent();
    }

    private void onDeliver(ToServer.Deliver deliver) {
        if (deliver.event() instanceof ServerEvent.Start start) {
            host.setIncarnation(start.incarnation());
            run.stats().setRunning(name, true);
        } else if (deliver.event() instanceof ServerEvent.Stop) {
            run.stats().setRunning(name, false);
        }
        step(deliver.eventId(), deliver.nowMicros(), () -> server.handle(deliver.event()));
    }

    /** A successor starts with its predecessor's beliefs about who is up, and is then told what has changed. */
    private void onLaunch(ToServer.Launch launch) {
        List<Long> known = launch.knownEpochs();
        for (ServerId other : otherServers()) {
            membershipDiff.assume(other, known.isEmpty() ? run.view().visibleEpochOf(other) : known.get(other.index()));
        }
        host.setIncarnation(launch.incarnation());
        run.stats().setRunning(name, true);
        ServerEvent.Start start = new ServerEvent.Start(launch.incarnation(), membershipDiff.serversUp());
        step(EventId.NONE, launch.nowMicros(), () -> server.start(start, inherited));
        inherited.clear();
        run.tellDriver(new ToDriver.ServerStarted(server.id(), launch.incarnation()));
        catchUpWithView(launch.nowMicros());
        buffer.drain().forEach(peerMessage -> handlePeerMessage(peerMessage, peerMessage.nowMicros()));
    }

    /** Tells the state machine of every change in the node's view. They make one step, and so one report. */
    private void catchUpWithView(long nowMicros) {
        step(
                EventId.NONE,
                nowMicros,
                () -> otherServers()
                        .forEach(other ->
                                membershipDiff.observe(other, run.view().visibleEpochOf(other))));
    }

    private List<ServerId> otherServers() {
        return run.deployment().servers().stream()
                .filter(other -> !other.equals(server.id()))
                .toList();
    }

    private void onHandOver(long nowMicros) {
        List<StatePage> pages = new ArrayList<>();
        step(EventId.NONE, nowMicros, () -> pages.addAll(server.handOver()));
        run.stats().setRunning(name, false);
        buffer.keepAll();
        pages.forEach(page -> run.tellDriver(new ToDriver.HandoverPage(server.id(), server.incarnation(), page)));
        List<Long> knownEpochs = run.deployment().servers().stream()
                .map(membershipDiff::incarnationOf)
                .toList();
        run.tellDriver(new ToDriver.HandedOver(server.id(), server.incarnation(), List.copyOf(knownEpochs)));
    }

    private void onPeerMessage(ToServer.PeerMessage peerMessage, boolean wasForwarded) {
        if (run.lockstep()) {
            unreleased.put(peerMessage.eventId(), peerMessage);
            if (earlyRelease != null && earlyRelease.eventId().equals(peerMessage.eventId())) {
                onRelease(earlyRelease);
            }
        } else if (isRunning()) {
            handlePeerMessage(peerMessage, peerMessage.nowMicros());
        } else if (hasLeftThisNode() && !wasForwarded) {
            // A message is forwarded only once, or two nodes that disagree about the server would pass it to and fro.
            run.router().forward(peerMessage);
        } else {
            buffer.add(peerMessage);
        }
    }

    /** A server that has never run here may be on its way, although this node has not heard so yet. */
    private boolean hasLeftThisNode() {
        return server.incarnation() > 0 && run.router().isPlacedElsewhere(server.id());
    }

    private void onRelease(ToServer.Release release) {
        ToServer.PeerMessage peerMessage = unreleased.remove(release.eventId());
        Optional<Timer> timer = host.takeTimer(release.eventId());
        earlyRelease = null;
        if (peerMessage != null) {
            handlePeerMessage(peerMessage, release.nowMicros());
        } else if (timer.isPresent()) {
            step(release.eventId(), release.nowMicros(), () -> server.fire(timer.get()));
        } else if (run.lockstep()) {
            earlyRelease = release;
        }
    }

    private void handlePeerMessage(ToServer.PeerMessage peerMessage, long nowMicros) {
        step(peerMessage.eventId(), nowMicros, () -> server.receive(peerMessage.from(), peerMessage.message()));
    }

    /** Runs one input through the state machine, and reports its effects, unless the driver has no use for that. */
    private void step(EventId cause, long nowMicros, Runnable work) {
        List<ServerEffect> effects = host.effectsOf(nowMicros, work);
        if (effects.isEmpty() && cause.equals(EventId.NONE)) {
            return;
        }
        run.stats().recordStep(name, effects, run.deployment().fill());
        for (int from = 0; from == 0 || from < effects.size(); from += MAX_EFFECTS_PER_REPORT) {
            int to = Math.min(effects.size(), from + MAX_EFFECTS_PER_REPORT);
            run.tellDriver(new ToDriver.StepReport(
                    server.id(),
                    server.incarnation(),
                    cause,
                    List.copyOf(effects.subList(from, to)),
                    to == effects.size()));
        }
    }
}
