package dev.matinee.harness.engine;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.settings.Micros;
import dev.matinee.core.settings.Unit;
import dev.matinee.harness.clock.EventQueue;
import dev.matinee.harness.metrics.CommonRecovery;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.network.SimulatedJvms;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.protocol.runtime.MembershipDiff;
import dev.matinee.protocol.runtime.ServerEvent;
import dev.matinee.protocol.runtime.StatePage;
import dev.matinee.protocol.server.ServerId;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * Starts and stops the servers of a run in virtual time, and knows which are members, which are running and in which
 * incarnation. It tells the recorder and the {@link FailureDetector} of each change. {@link VirtualCluster} decides
 * when those changes happen.
 */
final class VirtualServers implements FailureDetector.MonitoredCluster {
    /** How often a draining server is checked for transfers, as a real proxy checks itself. */
    private static final long DRAIN_CHECK_MICROS = 20 * Micros.MILLISECOND;

    private final Scenario scenario;
    private final EventQueue clock;
    private final RunRecorder recorder;
    private final ClusterRuntime.Clients clients;
    private final SimulatedJvms jvms;
    private final ServerExecutor executor;
    private final FailureDetector failureDetector;

    /** The servers that have joined and not left. A member that has crashed is not running, but is still a member. */
    private final SortedSet<ServerId> members = new TreeSet<>();

    /** A server that is moving counts as running, because nobody may notice that it is not. */
    private final boolean[] running;

    private final long[] incarnations;

    /** Each server's incarnation at its last start that was not a move. Observers see only this number. */
    private final long[] epochs;

    /** For each server that is moving, the servers that it took to be up when it stopped. */
    private final Map<ServerId, List<ServerId>> viewsOfMoving = new HashMap<>();

    /** The servers that take no new clients, and are about to stop. */
    private final Set<ServerId> draining = new HashSet<>();

    private ServerEvent.LinkFaults linkFaults;

    VirtualServers(
            Scenario scenario,
            EventQueue clock,
            SimulatedJvms jvms,
            ServerExecutor executor,
            RunRecorder recorder,
            ClusterRuntime.Clients clients) {
        this.scenario = scenario;
        this.clock = clock;
        this.recorder = recorder;
        this.clients = clients;
        this.jvms = jvms;
        this.executor = executor;
        this.running = new boolean[scenario.deployment().serverNames().size()];
        this.incarnations = new long[running.length];
        this.epochs = new long[running.length];
        this.linkFaults = ServerEvent.LinkFaults.initialOf(scenario.network());
        this.failureDetector = new FailureDetector(scenario, clock, this);
    }

    void startInitialServers() {
        members.addAll(scenario.script().initialServers());
        members.forEach(this::markStarted);
        members.forEach(server -> launch(server, List.of()));
    }

    void join(ServerId server, int jvm) {
        members.add(server);
        startAnnounced(server, jvm, List.of());
    }

    void leave(ServerId server) {
        members.remove(server);
        stop(server);
        failureDetector.probeNow(server);
    }

    /** Starts a server that is not running, and tells no other server. */
    void startUnnoticed(ServerId server, int jvm, List<StatePage> store) {
        jvms.move(server, jvm);
        jvms.noteRestart(server);
        markStarted(server);

        launch(server, store);
    }

    /** Starts a server that is not running, and tells everyone at once. */
    void startAnnounced(ServerId server, int jvm, List<StatePage> store) {
        startUnnoticed(server, jvm, store);
        failureDetector.probeNow(server);
    }

    /** Starts a server that is not running. The other servers find out after a delay. */
    void revive(ServerId server, int jvm, List<StatePage> store) {
        startUnnoticed(server, jvm, store);
        failureDetector.probeLater(server);
    }

    private void markStarted(ServerId server) {
        running[server.index()] = true;
        epochs[server.index()] = ++incarnations[server.index()];
    }

    /**
     * Starts the state machine of a server that {@link #markStarted} has given a new incarnation. The two steps are
     * separate so that all the initial servers can be marked first, and so see each other as up when they start.
     */
    private void launch(ServerId server, List<StatePage> store) {
        recorder.recordServerStart(clock.nowMicros(), server);
        // On shared JVMs, a warm restart brings back a disk that the server's latest incarnation may never have had.
        if (store.isEmpty() || scenario.script().jvmAssignment().shared()) {
            clients.transfers().onDiskReplaced(server);
        }
        if (!store.isEmpty()) {
            recorder.countEvenInWarmUp(CommonRecovery.STORE_RESTORED);
        }
        startStateMachine(server, failureDetector.addObserver(server), store);
        if (!linkFaults.equals(ServerEvent.LinkFaults.initialOf(scenario.network()))) {
            executor.handle(server, linkFaults);
        }
        failureDetector.probeNowFromLoadBalancer(server);
    }

    private void startStateMachine(ServerId server, List<ServerId> others, List<StatePage> inherited) {
        recorder.faultCosts().markRecovered(server, clock.nowMicros());
        executor.start(server, new ServerEvent.Start(incarnations[server.index()], others), inherited);
        recorder.recordContentsAfterStart(server);
    }

    /** Stops a server, unless it is stopped. If it was moving, the inputs that waited for its successor are lost. */
    void stop(ServerId server) {
        if (running[server.index()]) {
            running[server.index()] = false;
            viewsOfMoving.remove(server);
            jvms.endMove(server);
            failureDetector.removeObserver(server);
            executor.handle(server, new ServerEvent.Stop());
            recorder.recordServerStop(clock.nowMicros(), server);
            clients.transfers().onServerStopped(server);
            draining.remove(server);
            if (scenario.modelsServe()) {
                clock.after(scenario.network().latencyMicros(), () -> clients.onConnectionsReset(server));
            }
        }
    }

    /**
     * Tells the load balancer that a server takes no new clients, and runs the action once it has finished its
     * transfers or {@code serve.stop-timeout} has passed. If the server stops before then, the action never runs.
     */
    void drain(ServerId server, Runnable whenDrained) {
        draining.add(server);
        failureDetector.probeNowFromLoadBalancer(server);
        awaitDrained(
                server,
                clock.nowMicros()
                        + scenario.settings().get("serve.stop-timeout").as(Unit.MICROS),
                whenDrained);
    }

    private void awaitDrained(ServerId server, long deadlineMicros, Runnable whenDrained) {
        clock.after(DRAIN_CHECK_MICROS, () -> {
            if (draining.contains(server)
                    && clients.transfers().hasConnections(server)
                    && clock.nowMicros() < deadlineMicros) {
                awaitDrained(server, deadlineMicros, whenDrained);
            } else if (draining.contains(server)) {
                whenDrained.run();
            }
        });
    }

    List<StatePage> saveStore(ServerId server) {
        return executor.saveStore(server);
    }

    /** Stops a server's state machine for a move, and returns its state. Its inputs wait from now on. */
    List<StatePage> handOver(ServerId server) {
        viewsOfMoving.put(server, failureDetector.viewOf(server));
        jvms.beginMove(server);
        List<StatePage> pages = executor.handOver(server);
        recorder.recordServerStop(clock.nowMicros(), server);
        return pages;
    }

    /** Ends a move: the successor starts, and gets the inputs that waited. Without pages, it is a restart instead. */
    void startSuccessor(ServerId server, int jvm, List<StatePage> pages) {
        if (pages.isEmpty()) {
            stop(server);
            startAnnounced(server, jvm, pages);
            return;
        }
        jvms.move(server, jvm);
        incarnations[server.index()]++;
        recorder.recordSuccessorStart(clock.nowMicros(), server);
        startStateMachine(server, requireNonNull(viewsOfMoving.remove(server)), pages);
        jvms.endMove(server).forEach(Runnable::run);
        clients.transfers().onFaultsChanged();
        // During a partition, the move may have changed who can hear the server, and whom it can hear.
        probeLater(jvms.faultState().cutOff().isEmpty() ? List.of(server) : members);
    }

    void setLinkFaults(ServerEvent.LinkFaults next) {
        linkFaults = next;
        scenario.deployment().servers().forEach(server -> executor.handle(server, next));
    }

    /** Has every observer whose view of one of these servers is out of date find that out after its delay. */
    void probeLater(Collection<ServerId> subjects) {
        subjects.forEach(failureDetector::probeLater);
    }

    SortedSet<ServerId> members() {
        return Collections.unmodifiableSortedSet(members);
    }

    List<ServerId> membersOn(int jvm) {
        return members.stream().filter(server -> jvms.jvmOf(server) == jvm).toList();
    }

    boolean isRunning(ServerId server) {
        return running[server.index()];
    }

    @Override
    public long visibleIncarnation(Optional<ServerId> observer, ServerId subject) {
        boolean silent = !running[subject.index()]
                || jvms.isPaused(subject)
                || (observer.isPresent() ? jvms.isCut(subject, observer.get()) : draining.contains(subject));
        return silent ? MembershipDiff.DOWN : epochs[subject.index()];
    }

    @Override
    public void notifyObserver(Optional<ServerId> observer, ServerId subject, boolean up) {
        if (observer.isEmpty()) {
            clients.onHealth(subject, up);
            return;
        }
        if (!up) {
            recorder.faultCosts().markDetected(subject, clock.nowMicros());
        }
        // A notice that waits in a paused JVM is out of date for an incarnation that has started with a fresh view.
        ServerId told = observer.get();
        Runnable notice = () -> executor.handle(told, new ServerEvent.Membership(subject, up));
        jvms.runWhenNotPaused(told, jvms.unlessRestarted(told, notice));
    }
}
