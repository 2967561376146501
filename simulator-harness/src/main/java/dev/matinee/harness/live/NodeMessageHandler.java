package dev.matinee.harness.live;

import dev.matinee.core.RunFailedException;
import dev.matinee.harness.client.ClientTransport;
import dev.matinee.harness.clock.EventQueue;
import dev.matinee.harness.faults.JvmAssignment;
import dev.matinee.harness.metrics.FaultCostTracker;
import dev.matinee.harness.placement.MoveCoordinator;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.node.membership.ResolverTimings;
import dev.matinee.node.message.NodeId;
import dev.matinee.node.message.RemoteMessage;
import dev.matinee.node.message.ToDriver;
import dev.matinee.node.transport.Endpoint;
import dev.matinee.node.transport.TransportEvent;
import dev.matinee.protocol.server.ServerId;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Acts on everything that the nodes tell the driver of a paced run, apart from the servers' reports of their steps: who
 * is a member, who is suspected, who wants to end, and how the moves are going. It also acts on a node's silence.
 */
final class NodeMessageHandler {
    private final DriverSession session;
    private final LiveCluster cluster;
    private final JvmTracker jvms;
    private final LiveServers servers;
    private final MoveCoordinator coordinator;
    private final NodeAdmission admission;
    private final ManualFaults manualFaults;
    private final FaultCostTracker faultCosts;
    private final EventQueue clock;

    /** Whether a JVM's silence or isolation is an operator's doing, and not a script's. */
    private final boolean attached;

    NodeMessageHandler(
            DriverSession session,
            Scenario scenario,
            LiveCluster cluster,
            ClientTransport clocks,
            FaultCostTracker faultCosts,
            PacedRuntime.Pace pace,
            Consumer<String> notes) {
        this.session = session;
        this.cluster = cluster;
        this.jvms = cluster.jvms();
        this.servers = cluster.servers();
        this.coordinator = cluster.coordinator();
        this.faultCosts = faultCosts;
        this.clock = clocks.networkClock();
        this.attached = pace.attached();
        this.manualFaults = new ManualFaults(faultCosts, clocks, pace.speed());
        this.admission = new NodeAdmission(
                session,
                clock,
                () -> cluster.usableJvms().stream().map(jvms::nodeOf).toList(),
                node -> notes.accept(JvmAssignment.name(
                                cluster.onJoined(node, scenario.deployment().servers())) + " ("
                        + Endpoint.hostAndPort(node.address()) + ") has joined the run"),
                notes);
        cluster.waitForJoins(admission::hasCandidates);
    }

    void onEvent(TransportEvent event) {
        Optional<Integer> sender = jvms.numberAt(event.address());
        if (sender.isEmpty()) {
            admission.onEvent(event);
        } else if (event instanceof TransportEvent.Received received) {
            jvms.recordMessage(sender.get());
            onMessage(sender.get(), received.message());
        }
    }

    private void onMessage(int jvm, RemoteMessage message) {
        if (message instanceof ToDriver.Suspected suspected) {
            suspected.servers().forEach(server -> faultCosts.markDetected(server, clock.nowMicros()));
        } else if (message instanceof ToDriver.MembersChanged change) {
            onMembersChanged(jvm, change);
        } else if (message instanceof ToDriver.Expelled) {
            onExpelled(jvm);
        } else if (message instanceof ToDriver.DrainRequested && !coordinator.isDraining(jvm) && !jvms.isLeaving(jvm)) {
            coordinator.drain(jvm, manualFaults.beginChange("drain " + JvmAssignment.name(jvm)));
            coordinator.advance();
        } else if (message instanceof ToDriver.BalanceRequested request) {
            coordinator.balance(
                    manualFaults.beginChange("balance all"),
                    () -> session.link().send(request.replyTo(), new ToDriver.Balanced("")));
            coordinator.advance();
        } else {
            onServerMessage(message);
        }
    }

    /** Ignores what comes from an incarnation that has been replaced, or about a move that has been abandoned. */
    private void onServerMessage(RemoteMessage message) {
        if (message instanceof ToDriver.ServerStarted started && servers.confirmStart(started)) {
            coordinator.onStarted(started.server());
        } else if (message instanceof ToDriver.HandoverPage page && isMoving(page.server(), page.incarnation())) {
            coordinator.onPage(page.server(), page.page());
        } else if (message instanceof ToDriver.HandedOver done && isMoving(done.server(), done.incarnation())) {
            servers.onHandedOver(done);
            coordinator.onHandedOver(done.server());
        }
    }

    private boolean isMoving(ServerId server, long incarnation) {
        return coordinator.isMoving(server) && servers.isCurrent(server, incarnation);
    }

    private void onMembersChanged(int reporter, ToDriver.MembersChanged change) {
        jvms.setUnreachable(
                reporter,
                change.unreachable().stream().map(ToDriver.Unreachable::node).toList());
        for (ToDriver.Unreachable report : change.unreachable()) {
            jvms.numberOf(report.node()).ifPresent(jvm -> onUnreachable(jvm, report.silentMicros()));
        }
        for (NodeId node : change.removed()) {
            jvms.numberOf(node).ifPresent(this::onRemoved);
        }
        jvms.numbersWhere(jvms::isPresent).forEach(this::endFaultIfWell);
        admission.onMembersChanged(change);
    }

    /** Of two JVMs that cannot reach each other, the one that the resolver will expel counts as cut off. */
    private void onUnreachable(int jvm, long silentMicros) {
        List<String> addresses =
                jvms.numbersWhere(jvms::isPresent).stream().map(jvms::addressOf).toList();
        boolean winsTie =
                addresses.size() == 2 && ResolverTimings.tieWinnerOf(addresses).equals(jvms.addressOf(jvm));
        if (attached && jvms.isCutOff(jvm) && !winsTie && !jvms.isLeaving(jvm)) {
            manualFaults.beginFault("cut off", jvm, cluster.serversOn(jvm), silentMicros);
            // A node that reports another as unreachable has told its servers already.
            cluster.serversOn(jvm).forEach(server -> faultCosts.markDetected(server, clock.nowMicros()));
        }
    }

    private void onRemoved(int jvm) {
        if (attached && !jvms.isLeaving(jvm)) {
            beginSilence(jvm);
        }
        manualFaults.endFault(jvm, List.of());
        if (attached) {
            // A new node at this address must not be drained in the old one's place.
            coordinator.cancelDrains(jvm);
        }
        cluster.onRemoved(jvm);
    }

    /** The other nodes will report the removal, if any are left. */
    private void onExpelled(int jvm) {
        if (attached && !jvms.isLeaving(jvm)) {
            manualFaults.beginFault("cut off", jvm, cluster.serversOn(jvm), 0);
        }
        jvms.markLeaving(jvm);
        if (jvms.numbersWhere(other -> jvms.isAnswering(other) && !jvms.isLeaving(other))
                .isEmpty()) {
            throw new RunFailedException("the cluster has ended: " + JvmAssignment.name(jvm)
                    + " was not with a majority of the nodes, so the split brain resolver shut it down");
        }
    }

    /** Runs the health check of the clients' load balancer. The driver must have read every message that has come. */
    void checkHealth() {
        for (int jvm : jvms.checkHealth()) {
            if (attached && !jvms.isAnswering(jvm) && !jvms.isLeaving(jvm)) {
                beginSilence(jvm);
            }
            endFaultIfWell(jvm);
            servers.updateHealth(cluster.serversOn(jvm));
        }
    }

    private void beginSilence(int jvm) {
        manualFaults.beginFault("silent", jvm, cluster.serversOn(jvm), clock.nowMicros() - jvms.lastHeardMicros(jvm));
    }

    private void endFaultIfWell(int jvm) {
        if (jvms.isAnswering(jvm) && !jvms.isDoubted(jvm) && !jvms.isLeaving(jvm)) {
            manualFaults.endFault(jvm, cluster.serversOn(jvm));
        }
    }
}
