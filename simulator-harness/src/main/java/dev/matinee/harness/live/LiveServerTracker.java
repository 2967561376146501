package dev.matinee.harness.live;

import dev.matinee.core.settings.Micros;
import dev.matinee.harness.engine.ClusterRuntime;
import dev.matinee.harness.faults.ScriptStep;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.node.message.ToDriver;
import dev.matinee.protocol.runtime.MembershipDiff;
import dev.matinee.protocol.runtime.ServerEvent;
import dev.matinee.protocol.server.ServerId;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;

/**
 * The driver's view of the servers in a paced run: which are members, which incarnation of each is running, and which
 * the clients can reach. It applies the script's steps, and runs the health checks of the clients' load balancer.
 *
 * <p>It is the live counterpart of the engine's {@code VirtualCluster}. Here the nodes themselves detect failures and
 * revive servers, and this class learns the results from their messages.
 */
final class LiveServerTracker {
    private static final long PING_INTERVAL_MICROS = 100 * Micros.MILLISECOND;

    private final DriverSession session;
    private final Scenario scenario;
    private final ClusterRuntime runtime;
    private final RunRecorder recorder;

    private final BiConsumer<ServerId, ServerEvent> eventSender;
    /** The servers that have joined and not left. */
    private final NavigableSet<ServerId> members = new TreeSet<>();

    private final MembershipDiff health;
    private final Map<ServerId, Long> incarnations = new HashMap<>();
    /** By node address, when the node last answered a health check, on the network clock. */
    private final Map<String, Long> lastPongMicros = new HashMap<>();

    /**
     * The servers on the minority side of a partition. They still answer their clients, but count as recovered only
     * once the partition ends or they are revived elsewhere.
     */
    private final Set<ServerId> cutOff = new HashSet<>();

    private ServerEvent.LinkFaults linkFaults;
    private long lastPingMicros;

    LiveServerTracker(
            DriverSession session,
            Scenario scenario,
            ClusterRuntime runtime,
            RunRecorder recorder,
            ClusterRuntime.Clients clients,
            BiConsumer<ServerId, ServerEvent> eventSender) {
        this.session = session;
        this.scenario = scenario;
        this.runtime = runtime;
        this.recorder = recorder;
        this.health = new MembershipDiff(scenario.deployment().serverNames().size(), clients::onHealth);
        this.eventSender = eventSender;
        this.linkFaults = ServerEvent.LinkFaults.initialOf(scenario.network());
    }

    void start() {
        members.addAll(scenario.script().initialServers());
        members.forEach(this::launch);
    }

    private void launch(ServerId server) {
        long incarnation = incarnationOf(server) + 1;
        eventSender.accept(
                server,
                new ServerEvent.Start(
                        incarnation,
                        members.stream().filter(other -> !other.equals(server)).toList()));
        onNewIncarnation(server, incarnation);
    }

    /** Records the start of a server, whether the driver started it or the cluster revived it. */
    private void onNewIncarnation(ServerId server, long incarnation) {
        if (incarnations.put(server, incarnation) != null) {
            recorder.recordServerStop(runtime.mediaClock().nowMicros(), server);
        }
        recorder.recordServerStart(server);
        cutOff.remove(server);
        lastPongMicros.put(session.locationOf(server), networkNowMicros());
        if (!linkFaults.equals(ServerEvent.LinkFaults.initialOf(scenario.network()))) {
            eventSender.accept(server, linkFaults);
        }
        setHealth(server, true);
    }

    void applyFault(ScriptStep step) {
        if (step instanceof ScriptStep.Join join) {
            members.add(join.server());
            session.nodeGroup()
                    .address(scenario.script().jvmAssignment().homeOf(join.server()))
                    .ifPresent(home -> session.setLocation(join.server(), home));
            launch(join.server());
        } else if (step instanceof ScriptStep.Leave leave) {
            recorder.faultCosts().currentStep().markFaulty(List.of(leave.server()));
            members.remove(leave.server());
            eventSender.accept(leave.server(), new ServerEvent.Stop());
            recorder.recordServerStop(runtime.mediaClock().nowMicros(), leave.server());
            setHealth(leave.server(), false);
        } else if (step instanceof ScriptStep.SetLinkFaults change) {
            linkFaults = change.linkFaults();
            members.forEach(server -> eventSender.accept(server, linkFaults));
        } else {
            recordAffectedServers(step);
            session.nodeGroup().applyFault(step, session);
        }
    }

    private void recordAffectedServers(ScriptStep step) {
        if (step instanceof ScriptStep.Crash crash) {
            recorder.faultCosts().currentStep().markFaulty(membersOn(crash.jvm()));
            membersOn(crash.jvm())
                    .forEach(server ->
                            recorder.recordServerStop(runtime.mediaClock().nowMicros(), server));
        } else if (step instanceof ScriptStep.Pause pause) {
            recorder.faultCosts().currentStep().markFaulty(membersOn(pause.jvm()));
        } else if (step instanceof ScriptStep.Resume resume) {
            membersOn(resume.jvm()).forEach(server -> recorder.faultCosts().markRecovered(server, networkNowMicros()));
        } else if (step instanceof ScriptStep.Partition partition) {
            endPartition();
            partition.minority().forEach(jvm -> cutOff.addAll(membersOn(jvm)));
            recorder.faultCosts().currentStep().markFaulty(List.copyOf(cutOff));
        } else if (step instanceof ScriptStep.Heal) {
            endPartition();
        }
    }

    private void endPartition() {
        cutOff.stream()
                .filter(health::isUp)
                .forEach(server -> recorder.faultCosts().markRecovered(server, networkNowMicros()));
        cutOff.clear();
    }

    private long incarnationOf(ServerId server) {
        return incarnations.getOrDefault(server, 0L);
    }

    private List<ServerId> membersOn(int jvm) {
        return session.serversOn(jvm).stream().filter(members::contains).toList();
    }

    /** Returns false for a report from an incarnation that has been replaced, as can come after a long pause. */
    boolean isCurrent(ToDriver.StepReport report) {
        return report.incarnation() >= incarnationOf(report.server());
    }

    /** Handles a message other than a server's report: a health check's answer, a suspicion, or a server's start. */
    void onNodeMessage(ToDriver message) {
        if (message instanceof ToDriver.Pong pong) {
            lastPongMicros.put(pong.nodeAddress(), networkNowMicros());
        } else if (message instanceof ToDriver.Suspected suspected) {
            recorder.faultCosts().markDetected(suspected.server(), networkNowMicros());
        } else if (message instanceof ToDriver.ServerStarted running
                && running.incarnation() >= incarnationOf(running.server())) {
            session.setLocation(running.server(), running.nodeAddress());
            recorder.faultCosts().markRecovered(running.server(), networkNowMicros());
            if (running.incarnation() > incarnationOf(running.server())) {
                onNewIncarnation(running.server(), running.incarnation());
            }
        }
    }

    /**
     * If a health check is due, pings every node, and reports the servers of nodes that have long been silent as down.
     *
     * @param caughtUp whether the driver has read every message that has arrived. If not, the check is put off, since a
     *     node that seems silent may have answered.
     */
    void checkHealth(boolean caughtUp) {
        if (networkNowMicros() - lastPingMicros >= PING_INTERVAL_MICROS && caughtUp) {
            // While the driver itself was stalled it sent no pings, so that time does not count as a node's silence.
            long driverStallMicros = networkNowMicros() - lastPingMicros - PING_INTERVAL_MICROS;
            lastPingMicros = networkNowMicros();
            session.ping(runtime.mediaClock().nowMicros());
            lastPongMicros.replaceAll(
                    (node, micros) -> isSilent(micros + driverStallMicros) ? micros : micros + driverStallMicros);
            members.forEach(server -> setHealth(
                    server, !isSilent(lastPongMicros.getOrDefault(session.locationOf(server), networkNowMicros()))));
        }
    }

    private boolean isSilent(long sinceMicros) {
        return networkNowMicros() - sinceMicros > scenario.detection().byClientsMicros();
    }

    private void setHealth(ServerId server, boolean up) {
        health.observe(server, up ? incarnationOf(server) : MembershipDiff.DOWN);
    }

    private long networkNowMicros() {
        return runtime.networkClock().nowMicros();
    }
}
