package dev.matinee.harness.live;

import static java.util.Objects.requireNonNull;

import dev.matinee.harness.client.ClientTransport;
import dev.matinee.harness.engine.ClusterRuntime;
import dev.matinee.harness.metrics.CommonRecovery;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.node.message.ToDriver;
import dev.matinee.node.message.ToNode;
import dev.matinee.node.message.ToServer;
import dev.matinee.protocol.runtime.MembershipDiff;
import dev.matinee.protocol.runtime.ServerEvent;
import dev.matinee.protocol.runtime.StatePage;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.ToIntFunction;

/**
 * Starts and stops the servers of a paced run, and knows which are members, where each is and in which incarnation. It
 * tells the nodes, the recorder and the clients' load balancer of each change. It is the live counterpart of the
 * engine's {@code VirtualServers}, and {@link LiveCluster} decides when those changes happen.
 */
final class LiveServers {
    /**
     * Clients repeat their open requests for each server that goes down, as in virtual time. For a JVM with more
     * servers than this they do so only once, since hundreds of copies of each request would overload a real cluster.
     */
    private static final int MAX_SEPARATE_HEALTH_CHANGES = 8;

    private final DriverSession session;
    private final ClusterRuntime.Clients clients;
    private final Scenario scenario;
    private final ClientTransport clocks;
    private final RunRecorder recorder;
    private final JvmTracker jvms;
    private final BiConsumer<ServerId, ServerEvent> eventSender;
    private final MembershipDiff health;

    /** The servers that have joined and not left. */
    private final SortedSet<ServerId> members = new TreeSet<>();

    private final int[] jvmByServer;
    private final long[] incarnations;

    /** Each server's incarnation at its last start that was not a move, or zero if it is known not to be running. */
    private final long[] epochs;

    /** The servers that have been told to start, and have not confirmed it. */
    private final Set<ServerId> starting = new HashSet<>();

    /**
     * For each server that has been asked to hand over, the clients' messages and the reports of transfers that wait
     * for its successor.
     */
    private final Map<ServerId, List<ServerEvent>> heldMessages = new HashMap<>();

    /** For each server that has handed over, its {@link ToDriver.HandedOver#knownEpochs}. */
    private final Map<ServerId, List<Long>> viewsOfMoving = new HashMap<>();

    private ServerEvent.LinkFaults linkFaults;

    LiveServers(
            DriverSession session,
            Scenario scenario,
            ClientTransport clocks,
            RunRecorder recorder,
            JvmTracker jvms,
            ClusterRuntime.Clients clients,
            BiConsumer<ServerId, ServerEvent> eventSender) {
        this.session = session;
        this.clients = clients;
        this.scenario = scenario;
        this.clocks = clocks;
        this.recorder = recorder;
        this.jvms = jvms;
        this.eventSender = eventSender;
        this.jvmByServer = scenario.deployment().servers().stream()
                .mapToInt(scenario.script().jvmAssignment()::homeOf)
                .toArray();
        this.incarnations = new long[jvmByServer.length];
        this.epochs = new long[jvmByServer.length];
        this.health = new MembershipDiff(jvmByServer.length, clients::onHealth);
        this.linkFaults = ServerEvent.LinkFaults.initialOf(scenario.network());
    }

    /**
     * Starts servers that are not running, and makes them members. The nodes hear of them all in one message.
     *
     * @param stores gives the pages of a warm restart, or none
     */
    void start(List<ServerId> servers, ToIntFunction<ServerId> jvmOf, Function<ServerId, List<StatePage>> stores) {
        for (ServerId server : servers) {
            members.add(server);
            moveTo(server, jvmOf.applyAsInt(server));
            epochs[server.index()] = incarnations[server.index()];
        }
        session.broadcast(placementsOf(servers));
        for (ServerId server : servers) {
            recorder.recordServerStart(mediaNowMicros(), server);
            // The last orders of a predecessor that crashed can have come after its stop was recorded.
            clients.transfers().onServerStopped(server);
            if (!stores.apply(server).isEmpty()) {
                recorder.countEvenInWarmUp(CommonRecovery.STORE_RESTORED);
            }
            launch(server, stores.apply(server), List.of());
        }
        // Only now, because a client that hears of a restart sends its requests again at once.
        updateHealth(servers);
    }

    private void moveTo(ServerId server, int jvm) {
        jvmByServer[server.index()] = jvm;
        incarnations[server.index()]++;
        session.setLocation(server, jvms.nodeOf(jvm));
    }

    private void launch(ServerId server, List<StatePage> inherited, List<Long> knownEpochs) {
        // The server's actor may be new, or be left over from an earlier stay on that node.
        if (incarnations[server.index()] > Context.FIRST_INCARNATION
                || !linkFaults.equals(ServerEvent.LinkFaults.initialOf(scenario.network()))) {
            eventSender.accept(server, linkFaults);
        }
        inherited.forEach(page -> session.send(new ToServer.Inherit(server, page)));
        session.send(new ToServer.Launch(server, mediaNowMicros(), incarnations[server.index()], knownEpochs));
        starting.add(server);
    }

    /** Records that a server has started, and returns false if it has been stopped or replaced in the meantime. */
    boolean confirmStart(ToDriver.ServerStarted started) {
        ServerId server = started.server();
        boolean isAwaited = isCurrent(server, started.incarnation()) && starting.remove(server);
        if (isAwaited) {
            recorder.faultCosts().markRecovered(server, clocks.networkClock().nowMicros());
            recorder.recordContentsAfterStart(server);
        }
        return isAwaited;
    }

    Set<ServerId> starting() {
        return Collections.unmodifiableSet(starting);
    }

    void leave(ServerId server) {
        members.remove(server);
        stop(List.of(server));
    }

    /** Stops servers wherever they still run, and tells everyone at once. */
    void stop(List<ServerId> servers) {
        for (ServerId server : servers) {
            eventSender.accept(server, new ServerEvent.Stop());
            epochs[server.index()] = MembershipDiff.DOWN;
            recordStop(server);
        }
        session.broadcast(placementsOf(servers));
        updateHealth(servers);
    }

    /** Records that a server no longer runs, without telling anyone. Messages that waited for its move are lost. */
    void recordStop(ServerId server) {
        starting.remove(server);
        heldMessages.remove(server);
        viewsOfMoving.remove(server);
        recorder.recordServerStop(mediaNowMicros(), server);
        clients.transfers().onServerStopped(server);
    }

    void send(ServerId server, ServerEvent message) {
        List<ServerEvent> held = heldMessages.get(server);
        if (held == null) {
            eventSender.accept(server, message);
        } else {
            held.add(message);
        }
    }

    void requestHandover(ServerId server) {
        heldMessages.put(server, new ArrayList<>());
        session.send(new ToServer.HandOver(server, mediaNowMicros()));
    }

    void onHandedOver(ToDriver.HandedOver handedOver) {
        viewsOfMoving.put(handedOver.server(), handedOver.knownEpochs());
        recorder.recordServerStop(mediaNowMicros(), handedOver.server());
    }

    /** Ends a move: the successor starts, and gets the messages that waited. Without pages, it is a restart instead. */
    void startSuccessor(ServerId server, int jvm, List<StatePage> pages) {
        if (pages.isEmpty()) {
            recordStop(server);
            start(List.of(server), unused -> jvm, unused -> pages);
            return;
        }
        moveTo(server, jvm);
        session.broadcast(placementsOf(List.of(server)));
        recorder.recordSuccessorStart(mediaNowMicros(), server);
        launch(server, pages, requireNonNull(viewsOfMoving.remove(server)));
        requireNonNull(heldMessages.remove(server)).forEach(message -> send(server, message));
        updateHealth(List.of(server));
    }

    void setLinkFaults(ServerEvent.LinkFaults next) {
        linkFaults = next;
        members.forEach(server -> eventSender.accept(server, next));
    }

    ToNode.Placements placementsOf(Collection<ServerId> servers) {
        return session.placementsOf(servers, server -> epochs[server.index()]);
    }

    /** Tells the clients' load balancer of any change in whether these servers can be reached. */
    void updateHealth(List<ServerId> servers) {
        Runnable changes = () -> servers.forEach(server -> health.observe(
                server, jvms.isAnswering(jvmByServer[server.index()]) ? epochs[server.index()] : MembershipDiff.DOWN));
        if (servers.size() > MAX_SEPARATE_HEALTH_CHANGES) {
            clients.asOneHealthChange(changes);
        } else {
            changes.run();
        }
        clients.transfers().onFaultsChanged();
    }

    int jvmOf(ServerId server) {
        return jvmByServer[server.index()];
    }

    SortedSet<ServerId> members() {
        return Collections.unmodifiableSortedSet(members);
    }

    List<ServerId> membersOn(int jvm) {
        return members.stream()
                .filter(server -> jvmByServer[server.index()] == jvm)
                .toList();
    }

    /** Returns false for a server that has left, or whose node has been removed. */
    boolean isRunning(ServerId server) {
        return epochs[server.index()] != MembershipDiff.DOWN;
    }

    /** Returns false for an incarnation that has been replaced, whose reports can still come after a long pause. */
    boolean isCurrent(ServerId server, long incarnation) {
        return incarnation == incarnations[server.index()];
    }

    private long mediaNowMicros() {
        return clocks.mediaClock().nowMicros();
    }
}
