package dev.matinee.harness.live;

import dev.matinee.core.measure.Metrics;
import dev.matinee.core.settings.Micros;
import dev.matinee.harness.clock.EventQueue;
import dev.matinee.harness.engine.ClusterRuntime;
import dev.matinee.harness.faults.FaultScript;
import dev.matinee.harness.faults.ScriptStep;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.metrics.ServerMessageInfo;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.topology.RoutingTable;
import dev.matinee.node.message.EventId;
import dev.matinee.node.message.RemoteMessage;
import dev.matinee.node.message.ServerEffect;
import dev.matinee.node.message.ToDriver;
import dev.matinee.node.message.ToServer;
import dev.matinee.node.transport.TransportEvent;
import dev.matinee.protocol.runtime.ServerEvent;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.transfer.TransferEvent;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * A runtime in which the servers run freely on real JVMs, while the driver sends requests at a multiple of wall time.
 * Messages race and time-outs are real, so a run does not repeat exactly.
 *
 * <p>There are two clocks. The network clock is wall time since the runtime was created. The media clock is the wall
 * time since every server was running, multiplied by the speed, but falls behind if the cluster cannot keep up. The
 * nodes time their servers' time-outs themselves. Alarms are in media time, so the driver schedules them and releases
 * each when it is due.
 */
final class PacedRuntime implements ClusterRuntime {
    /**
     * How a run is paced.
     *
     * @param speed seconds of media time for each second of wall time
     * @param attached whether the cluster was up before the run, so that its nodes can fail without a script
     */
    record Pace(double speed, boolean attached) {}

    /** A backlog can also end without a message, when the messages in it are presumed lost. */
    private static final long BACKLOG_WAIT_MICROS = 5 * Micros.MILLISECOND;

    private static final long REVIEW_INTERVAL_MICROS = 50 * Micros.MILLISECOND;
    private static final long LAG_WARNING_MICROS = 2 * Micros.SECOND;

    private final DriverSession session;
    private final Pace pace;
    private final boolean faultsPossible;
    private final long startNanos = System.nanoTime();
    private final RunRecorder recorder;
    private final Clients clients;
    private final Consumer<String> notes;
    private final EffectDispatcher effects;
    private final Scenario scenario;
    private final LiveCluster cluster;
    private final RoutingTable routes;
    private final LiveScript script;
    private final NodeMessageHandler nodeMessages;
    private final EventQueue mediaClock = new EventQueue();
    private final EventQueue networkClock = new EventQueue();
    private final InFlightTracker inFlight;
    private final Map<EventId, EventQueue.Event> alarms = new HashMap<>();
    /** When media time began to pass, on the network clock. */
    private long mediaStartMicros;

    private boolean hasTakenStep;

    /** The furthest that the run has been behind its schedule, in wall time. */
    private long worstLagMicros;

    PacedRuntime(
            DriverSession session,
            Scenario scenario,
            Pace pace,
            RunRecorder recorder,
            Clients clients,
            Consumer<String> notes) {
        this.session = session;
        this.pace = pace;
        this.faultsPossible = pace.attached() || !scenario.script().lines().isEmpty();
        this.recorder = recorder;
        this.clients = clients;
        this.notes = notes;
        this.effects = new EffectDispatcher(recorder, clients, new PacedEffectHandler());
        this.inFlight = new InFlightTracker(
                networkClock, scenario.deployment().serverNames().size());
        this.scenario = scenario;
        this.routes = new RoutingTable(scenario.links(), 0);
        JvmTracker jvms = new JvmTracker(networkClock, scenario.detection().byClientsMicros());
        session.initialNodes().forEach(node -> jvms.add(node.node()));
        session.setMediaClock(mediaClock::nowMicros);
        LiveServers servers = new LiveServers(session, scenario, this, recorder, jvms, clients, this::deliver);
        this.cluster = new LiveCluster(session, scenario, networkClock, recorder, jvms, servers);
        this.script =
                new LiveScript(scenario.script(), session.nodeGroup(), cluster, recorder.faultCosts(), networkClock);
        this.nodeMessages =
                new NodeMessageHandler(session, scenario, cluster, this, recorder.faultCosts(), pace, notes);
    }

    @Override
    public EventQueue mediaClock() {
        return mediaClock;
    }

    @Override
    public EventQueue networkClock() {
        return networkClock;
    }

    /** Returns once every server is running, so that no request has to wait for a slow start. */
    @Override
    public void start() {
        if (faultsPossible) {
            inFlight.expectLosses();
        }
        FaultScript plan = scenario.script();
        cluster.servers().start(plan.initialServers(), plan.jvmAssignment()::homeOf, server -> List.of());
        while (!cluster.servers().starting().isEmpty()) {
            pollOnce(Long.MAX_VALUE, 0);
        }
        mediaStartMicros = wallMicros();
        reviewCluster();
    }

    @Override
    public void applyFault(ScriptStep step) {
        if (step instanceof ScriptStep.SetLinkFaults change) {
            inFlight.setScriptedDelay(change.linkFaults().delayMicros());
        }
        hasTakenStep = true;
        script.apply(step);
        routes.setCutLinks(cluster.faultState().cutLinks());
    }

    @Override
    public RoutingTable routes() {
        return routes;
    }

    @Override
    public boolean isRunning(ServerId server) {
        return cluster.servers().isRunning(server)
                && !cluster.faultState().isCrashed(cluster.servers().jvmOf(server));
    }

    @Override
    public boolean isPaused(ServerId server) {
        int jvm = cluster.servers().jvmOf(server);
        return cluster.faultState().isPaused(jvm) || !cluster.jvms().isAnswering(jvm);
    }

    @Override
    public boolean isCut(ServerId from, ServerId to) {
        return cluster.faultState()
                .cuts(cluster.servers().jvmOf(from), cluster.servers().jvmOf(to));
    }

    @Override
    public void report(ServerId server, TransferEvent event) {
        cluster.servers().send(server, new ServerEvent.FromTransfer(event));
    }

    @Override
    public boolean hasUnscriptedFaults() {
        return pace.attached();
    }

    private void deliver(ServerId server, ServerEvent event) {
        inFlight.sent(session.deliver(server, mediaClock.nowMicros(), event));
    }

    @Override
    public void send(ServerId server, ClientMessage message) {
        cluster.servers().send(server, new ServerEvent.FromClient(message));
    }

    @Override
    public void runUntil(long mediaMicros) {
        while (true) {
            long dueMicros = Math.min(mediaMicros, mediaClock.nextMicros());
            long earlyMicros = mediaStartMicros + (long) Math.ceil(dueMicros / pace.speed()) - wallMicros();
            long waitMicros = inFlight.isBacklogged() ? Math.max(earlyMicros, BACKLOG_WAIT_MICROS) : earlyMicros;
            if (pollOnce(waitMicros, dueMicros) || waitMicros > 0) {
                continue;
            }
            worstLagMicros = Math.max(worstLagMicros, -earlyMicros);
            if (mediaClock.nextMicros() > mediaMicros) {
                mediaClock.runUntil(mediaMicros);
                return;
            }
            mediaClock.runNext();
        }
    }

    /**
     * Also waits for the clients' time-outs, so that no request is given up while it could still be retried.
     *
     * <p>Settling takes a second if messages are being lost. A request may be waiting for an alarm meanwhile, and its
     * wait is measured on the wall clock. So while any request is pending, media time passes too, but no faster than
     * wall time, as in a virtual run.
     */
    @Override
    public void settle(long timeoutMicros) {
        long deadline = wallMicros() + timeoutMicros;
        long mediaMinusWallMicros = mediaClock.nowMicros() - wallMicros();
        while (isBusy() && wallMicros() < deadline) {
            long dueMicros =
                    clients.hasPendingRequests() ? wallMicros() + mediaMinusWallMicros : mediaClock.nowMicros();
            pollOnce(deadline - wallMicros(), dueMicros);
        }
    }

    private boolean isBusy() {
        return !inFlight.isEmpty()
                || networkClock.hasAwaitedEvents()
                || !cluster.coordinator().isIdle();
    }

    /** The cluster can settle or be disturbed in many ways, so whatever depends on that is looked at regularly. */
    private void reviewCluster() {
        inFlight.setSignOfFault(
                hasTakenStep || !cluster.isSettled() || cluster.jvms().isAnyLate());
        cluster.coordinator().advance();
        networkClock.at(networkClock.nowMicros() + REVIEW_INTERVAL_MICROS, this::reviewCluster);
    }

    /**
     * Waits briefly for a message from the cluster, advances both clocks, handles the message, and returns whether
     * there was one. The media clock stops short of {@code dueMicros}, since the caller decides when that event may
     * run.
     */
    private boolean pollOnce(long waitMicros, long dueMicros) {
        TransportEvent event = session.poll(
                Math.min(waitMicros, networkClock.nextMicros() - wallMicros()),
                inFlight.awaitsReport() || !cluster.servers().starting().isEmpty());
        mediaClock.runUntil(Math.min((long) ((wallMicros() - mediaStartMicros) * pace.speed()), dueMicros - 1));
        networkClock.runUntil(wallMicros());
        if (event instanceof TransportEvent.Received received) {
            onMessage(received.message());
        }
        if (event != null) {
            nodeMessages.onEvent(event);
        } else if (faultsPossible) {
            nodeMessages.checkHealth();
        }
        return event != null;
    }

    private void onMessage(RemoteMessage message) {
        if (message instanceof ToDriver.StepReport report) {
            if (report.isLastPart()) {
                inFlight.onReport(report);
            }
            if (cluster.servers().isCurrent(report.server(), report.incarnation())) {
                effects.dispatch(report, mediaClock.nowMicros());
            }
        } else if (message instanceof ToDriver.DrainRequested) {
            // An alarm that is on its way to a server when the server moves is never reported.
            inFlight.expectLosses();
        }
    }

    private long wallMicros() {
        return TimeUnit.NANOSECONDS.toMicros(System.nanoTime() - startNanos);
    }

    @Override
    public Metrics wireMetrics() {
        return session.wireMetrics();
    }

    @Override
    public void close() {
        session.close();
        if (worstLagMicros > LAG_WARNING_MICROS) {
            notes.accept("the cluster could not keep up with this --speed, so media time ran slower, and was up to "
                    + Micros.format(worstLagMicros) + " late");
        }
    }

    /** Records what the servers report, passes their replies to the clients, and schedules their alarms. */
    private final class PacedEffectHandler implements EffectHandler {

        @Override
        public void onSent(ServerEffect.MessageSent sent, ServerMessageInfo info) {
            recorder.recordServerMessage(mediaClock.nowMicros(), info, sent.lost(), 0);
            if (!sent.lost()) {
                inFlight.sent(sent.eventId());
            }
        }

        @Override
        public void onReply(ServerId server, Reply reply) {
            clients.onReply(server, reply);
        }

        @Override
        public void onTimeoutSet(ServerId server, ServerEffect.TimeoutSet timeout) {
            inFlight.timeoutSet(timeout.eventId());
        }

        @Override
        public void onAlarmSet(ServerId server, ServerEffect.AlarmSet alarm) {
            EventId eventId = alarm.eventId();
            alarms.put(eventId, mediaClock.at(alarm.atMicros(), () -> {
                alarms.remove(eventId);
                // An incarnation that has been replaced would never report the alarm as handled.
                if (cluster.servers().isCurrent(server, eventId.incarnation())) {
                    inFlight.sent(eventId);
                    session.send(new ToServer.Release(server, eventId, mediaClock.nowMicros()));
                }
            }));
        }

        @Override
        public void onCancelled(EventId eventId) {
            EventQueue.Event alarm = alarms.remove(eventId);
            if (alarm != null) {
                alarm.cancel();
            } else {
                inFlight.handled(eventId);
            }
        }
    }
}
