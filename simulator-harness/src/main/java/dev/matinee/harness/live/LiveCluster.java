package dev.matinee.harness.live;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.RunFailedException;
import dev.matinee.harness.clock.EventQueue;
import dev.matinee.harness.faults.FaultState;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.placement.ManagedCluster;
import dev.matinee.harness.placement.MoveCoordinator;
import dev.matinee.harness.placement.MovePlanner;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.node.membership.ResolverTimings;
import dev.matinee.node.message.NodeId;
import dev.matinee.node.message.ToNode;
import dev.matinee.protocol.runtime.StatePage;
import dev.matinee.protocol.server.ServerId;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.IntPredicate;

/**
 * Decides what becomes of the servers in a paced run when JVMs fail, end or join. It is the live counterpart of the
 * engine's {@code VirtualCluster}, and places servers by the same rules.
 *
 * <p>The nodes detect failures themselves and tell their own servers, and Pekko's split brain resolver decides which
 * nodes to remove. Once one has been removed, this class starts its servers on the others. A {@link MoveCoordinator}
 * carries out drains and balancing, whether {@link LiveScript} or an operator asks for them.
 */
final class LiveCluster implements ManagedCluster {
    private final DriverSession session;
    private final EventQueue clock;
    private final JvmTracker jvms;
    private final LiveServers servers;
    private final LiveDisks disks;
    private final MoveCoordinator coordinator;
    private final FaultState faultState = new FaultState();
    private final long removalMarginMicros;

    /** The JVMs whose servers wait for their warm restart, and so are not revived elsewhere. */
    private final Set<Integer> restartingWarm = new HashSet<>();

    /** The JVMs that have been removed, and whose servers are about to be revived. */
    private final Set<Integer> reviving = new HashSet<>();

    /** Says whether a node has joined the cluster and is not ready for the run yet. */
    private BooleanSupplier isAnyJoining = () -> false;

    LiveCluster(
            DriverSession session,
            Scenario scenario,
            EventQueue networkClock,
            RunRecorder recorder,
            JvmTracker jvms,
            LiveServers servers) {
        this.session = session;
        this.clock = networkClock;
        this.jvms = jvms;
        this.servers = servers;
        this.disks = new LiveDisks(session);
        this.coordinator = new MoveCoordinator(this, scenario.script().jvmAssignment(), networkClock, recorder);
        this.removalMarginMicros = TimeUnit.MICROSECONDS.convert(
                new ResolverTimings(session.initialNodes().get(0).expectedJvms()).removalMargin());
    }

    JvmTracker jvms() {
        return jvms;
    }

    LiveServers servers() {
        return servers;
    }

    LiveDisks disks() {
        return disks;
    }

    MoveCoordinator coordinator() {
        return coordinator;
    }

    /** Returns the faults that the script has in force. */
    FaultState faultState() {
        return faultState;
    }

    void waitForJoins(BooleanSupplier joining) {
        isAnyJoining = joining;
    }

    /** Starts a server that joins on its own JVM or, if that one cannot take it, on the first that can. */
    void join(ServerId server, int home) {
        List<Integer> usable = usableJvms();
        if (usable.isEmpty()) {
            throw new RunFailedException("no JVM is left on which a server could join");
        }
        servers.start(List.of(server), unused -> usable.contains(home) ? home : usable.get(0), unused -> List.of());
    }

    /** Records that the driver is killing a JVM. The nodes and the clients must find that out for themselves. */
    void onCrash(int jvm) {
        coordinator.cancelDrains(jvm);
        // The script may restart the JVM at once, and the dead node must not look usable then.
        jvms.markLeaving(jvm);
        serversOn(jvm).forEach(coordinator::onStopped);
        serversOn(jvm).forEach(servers::recordStop);
        if (restartingWarm.remove(jvm) && !jvms.isPresent(jvm)) {
            reviveLater(jvm);
        }
    }

    void restart(int jvm, boolean warm) {
        if (!warm) {
            disks.savedStores().clear(jvm);
        }
        if (!coordinator.restartAfterDrain(jvm)) {
            if (warm && !faultState.hasFault(jvm)) {
                restartingWarm.add(jvm);
            }
            startJvm(jvm);
        }
    }

    /** Handles a node that has become ready for the run, and returns its JVM's number. */
    int onJoined(NodeId node, List<ServerId> allServers) {
        int jvm = jvms.add(node);
        session.send(node, servers.placementsOf(allServers));
        applyPartition();
        if (restartingWarm.remove(jvm)) {
            SortedMap<ServerId, List<StatePage>> stores =
                    disks.savedStores().takeForRestart(jvm, servers.members(), strandedOn(jvm));
            stop(stores.keySet().stream().filter(servers::isRunning).toList());
            servers.start(List.copyOf(stores.keySet()), unused -> jvm, server -> requireNonNull(stores.get(server)));
        }
        return jvm;
    }

    /** Handles the removal of a JVM's node from the cluster, whether it has left or was expelled. */
    void onRemoved(int jvm) {
        session.forget(jvms.nodeOf(jvm));
        jvms.remove(jvm);
        stop(serversOn(jvm));
        if (!serversOn(jvm).isEmpty()) {
            reviveLater(jvm);
        }
    }

    private void stop(List<ServerId> stopped) {
        stopped.forEach(coordinator::onStopped);
        servers.stop(stopped);
    }

    /** The margin lets a node that was only cut off end itself, so that no server runs twice. */
    private void reviveLater(int jvm) {
        reviving.add(jvm);
        clock.after(removalMarginMicros, () -> revive(jvm));
    }

    private void revive(int jvm) {
        List<Integer> others = usableJvms().stream()
                .filter(other -> other != jvm && !coordinator.isDraining(other))
                .toList();
        List<Integer> survivors = others.isEmpty() ? usableJvms() : others;
        List<ServerId> stranded = restartingWarm.contains(jvm) ? List.of() : strandedOn(jvm);
        if (survivors.isEmpty() && !stranded.isEmpty()) {
            reviveLater(jvm);
            return;
        }
        reviving.remove(jvm);
        servers.start(
                stranded,
                server -> MovePlanner.revivalTarget(stranded.indexOf(server), survivors),
                unused -> List.of());
    }

    private List<ServerId> strandedOn(int jvm) {
        return serversOn(jvm).stream()
                .filter(server -> !servers.isRunning(server))
                .toList();
    }

    /** Tells each node its part in the script's partition. With no partition, the lists are empty. */
    void applyPartition() {
        for (int jvm : jvms.numbersWhere(jvms::isPresent)) {
            List<String> unreachable = addressesWhere(other -> faultState.cuts(jvm, other));
            List<String> separated =
                    addressesWhere(other -> faultState.cuts(jvm, other) || faultState.cuts(other, jvm));
            session.send(jvms.nodeOf(jvm), new ToNode.BlockTraffic(unreachable, separated));
        }
    }

    private List<String> addressesWhere(IntPredicate test) {
        return List.copyOf(jvms.numbersWhere(test).stream().map(jvms::addressOf).toList());
    }

    @Override
    public boolean isSettled() {
        IntPredicate isUnsettled = jvm -> jvms.isPresent(jvm)
                ? !isUsable(jvm) || jvms.isDoubted(jvm)
                : session.nodeGroup().willReplace(jvm);
        return reviving.isEmpty()
                && servers.starting().stream().allMatch(coordinator::isMoving)
                && !isAnyJoining.getAsBoolean()
                && jvms.numbersWhere(isUnsettled).isEmpty();
    }

    @Override
    public List<Integer> usableJvms() {
        return jvms.numbersWhere(this::isUsable);
    }

    private boolean isUsable(int jvm) {
        return jvms.isAnswering(jvm) && !jvms.isLeaving(jvm) && !jvms.isCutOff(jvm) && !faultState.hasFault(jvm);
    }

    @Override
    public List<ServerId> serversOn(int jvm) {
        return servers.membersOn(jvm);
    }

    @Override
    public void requestHandover(ServerId server) {
        servers.requestHandover(server);
    }

    @Override
    public void startSuccessor(ServerId server, int jvm, List<StatePage> pages) {
        servers.startSuccessor(server, jvm, pages);
    }

    @Override
    public void endJvm(int jvm) {
        session.nodeGroup().retire(jvm);
        if (jvms.isPresent(jvm)) {
            jvms.markLeaving(jvm);
            session.send(jvms.nodeOf(jvm), new ToNode.Leave());
        }
    }

    @Override
    public void startJvm(int jvm) {
        session.nodeGroup().restart(jvm);
    }
}
