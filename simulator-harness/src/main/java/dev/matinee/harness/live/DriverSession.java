package dev.matinee.harness.live;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.BadInputException;
import dev.matinee.core.RunFailedException;
import dev.matinee.core.measure.Metrics;
import dev.matinee.core.settings.Micros;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.node.message.EventId;
import dev.matinee.node.message.NodeId;
import dev.matinee.node.message.RemoteMessage;
import dev.matinee.node.message.ToDriver;
import dev.matinee.node.message.ToNode;
import dev.matinee.node.message.ToServer;
import dev.matinee.node.transport.BuildId;
import dev.matinee.node.transport.DriverLink;
import dev.matinee.node.transport.Endpoint;
import dev.matinee.node.transport.TransportEvent;
import dev.matinee.protocol.runtime.MembershipDiff;
import dev.matinee.protocol.runtime.ServerEvent;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.ServerId;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The driver's connection to a cluster for one run. It sends the scenario to the nodes, tells them where the servers
 * are, sends events to the servers, and receives what the nodes report. Lockstep and paced runs both use it, from one
 * thread.
 */
final class DriverSession implements AutoCloseable {
    /** How long the cluster may owe a reply. It is generous, since it only ends a run that would otherwise hang. */
    private static final Duration SILENCE_TIMEOUT = Duration.ofMinutes(1);

    private static final Duration WIRE_STATS_TIMEOUT = Duration.ofSeconds(3);
    private static final Duration PING_INTERVAL = Duration.ofMillis(100);
    private static final long POLL_MICROS = 50 * Micros.MILLISECOND;

    private final NodeGroup nodeGroup;
    private final DriverLink link;
    private final ToNode.Setup setup;

    /**
     * The nodes that have been sent the scenario, and have not left the cluster since, by address. The shutdown hook
     * reads it too.
     */
    private final Map<String, NodeId> nodes = new ConcurrentSkipListMap<>();

    /** After Ctrl-C or SIGTERM, nodes that outlive the driver would otherwise keep its servers for a minute. */
    private final Thread shutdownHook = new Thread(this::endRun, "end-run");

    private final Map<ServerId, NodeId> locations = new HashMap<>();

    /** Events that came while the driver was waiting for others. */
    private final Deque<TransportEvent> putAside = new ArrayDeque<>();

    private final WireStats wireStats = new WireStats();
    private List<ToDriver.Description> initialNodes = List.of();
    private LongSupplier mediaClock = () -> 0;
    private long lastHeardNanos = System.nanoTime();
    private long owedSinceNanos = lastHeardNanos;
    private long nextPingNanos = lastHeardNanos;
    private long lastEventNumber;

    private DriverSession(NodeGroup nodeGroup, Endpoint endpoint, Scenario scenario, ToNode.Mode mode) {
        this.nodeGroup = nodeGroup;
        this.link = new DriverLink(endpoint);
        this.setup = new ToNode.Setup(
                (short) UUID.randomUUID().hashCode(),
                Network.withoutDelay(scenario.settings()).render(),
                scenario.streams().seed(),
                BuildId.ofExtensions(scenario.settings()),
                mode,
                List.of());
    }

    /**
     * Forms the cluster, places the servers, and returns the session. The session owns the node group, which is also
     * closed if this method fails.
     */
    static DriverSession open(
            NodeGroup nodeGroup, Endpoint endpoint, Scenario scenario, ToNode.Mode mode, Consumer<String> notes) {
        long startNanos = System.nanoTime();
        Runnable closeAll = nodeGroup::close;
        try {
            DriverSession session = new DriverSession(nodeGroup, endpoint, scenario, mode);
            Runtime.getRuntime().addShutdownHook(session.shutdownHook);
            closeAll = session::close;
            session.setUpNodes(nodeGroup.formCluster(new NodeHandshake(session.link, nodeGroup, notes)), scenario);
            new ClusterNotes(nodeGroup, session.initialNodes, notes)
                    .announce(scenario, mode, System.nanoTime() - startNanos);
            return session;
        } catch (RuntimeException e) {
            closeAll.run();
            throw e;
        }
    }

    private void setUpNodes(List<ToDriver.Description> descriptions, Scenario scenario) {
        initialNodes = descriptions;
        lastHeardNanos = System.nanoTime();
        owedSinceNanos = lastHeardNanos;
        List<NodeId> ids = descriptions.stream().map(ToDriver.Description::node).toList();
        ids.forEach(node -> sendSetup(node, ids));
        ids.forEach(node -> awaitNext(ToDriver.Ready.class));
        List<ServerId> servers = scenario.deployment().servers();
        servers.forEach(server ->
                setLocation(server, ids.get(scenario.script().jvmAssignment().homeOf(server))));
        broadcast(placementsOf(servers, server -> MembershipDiff.DOWN));
    }

    /** Makes a node part of the run. It is ready once it has exchanged heartbeats with those of the list. */
    void sendSetup(NodeId node, List<NodeId> others) {
        nodes.put(node.address(), node);
        send(
                node,
                new ToNode.Setup(
                        setup.run(),
                        setup.settings(),
                        setup.seed(),
                        setup.extensions(),
                        setup.mode(),
                        List.copyOf(others)));
    }

    /** Stops sending to a node that has left the cluster, and ignores any failure that it still reports. */
    void forget(NodeId node) {
        nodes.remove(node.address(), node);
    }

    List<ToDriver.Description> initialNodes() {
        return initialNodes;
    }

    NodeGroup nodeGroup() {
        return nodeGroup;
    }

    DriverLink link() {
        return link;
    }

    /** Sets where the time comes from that pings and placements spread. Lockstep needs none. */
    void setMediaClock(LongSupplier nowMicros) {
        mediaClock = nowMicros;
    }

    void setLocation(ServerId server, NodeId node) {
        locations.put(server, node);
    }

    /** Returns the message that tells a node where these servers are, and in which epoch. */
    ToNode.Placements placementsOf(Collection<ServerId> servers, ToLongFunction<ServerId> epochs) {
        List<NodeId> used = servers.stream().map(this::locationOf).distinct().toList();
        List<ToNode.Placement> placements = servers.stream()
                .map(server ->
                        new ToNode.Placement(server, used.indexOf(locationOf(server)), epochs.applyAsLong(server)))
                .toList();
        return new ToNode.Placements(mediaClock.getAsLong(), List.copyOf(used), List.copyOf(placements));
    }

    private NodeId locationOf(ServerId server) {
        return requireNonNull(locations.get(server));
    }

    void broadcast(ToNode message) {
        nodes.values().forEach(node -> send(node, message));
    }

    /** Sends to a node of the run. One that has left gets nothing, since a new process may have its address. */
    void send(NodeId node, ToNode message) {
        if (node.equals(nodes.get(node.address()))) {
            link.send(node.address(), message);
        }
    }

    void send(ToServer message) {
        send(locationOf(message.to()), new ToNode.ForServer(setup.run(), message));
    }

    /** Sends an event to a server, and returns the id that the server's report will give as its cause. */
    EventId deliver(ServerId server, long nowMicros, ServerEvent event) {
        EventId eventId = EventId.ofDriver(++lastEventNumber);
        send(new ToServer.Deliver(server, eventId, nowMicros, event));
        return eventId;
    }

    /**
     * Asks the nodes what they have sent, and returns the totals. A node that does not answer in time, as when it has
     * crashed or is paused, contributes its last report.
     */
    Metrics wireMetrics() {
        broadcast(new ToNode.WireCountsRequest());
        awaitEach(ToDriver.WireCounts.class, ToDriver.WireCounts::isFinal, nodes.size(), WIRE_STATS_TIMEOUT);
        return wireStats.total();
    }

    /**
     * Waits until this many messages of a type have passed the test, or until the time-out. Every other event is put
     * aside, and is the first that {@link #poll} returns.
     */
    <T> void awaitEach(Class<T> type, Predicate<T> counts, int wanted, Duration timeout) {
        long deadline = System.nanoTime() + timeout.toNanos();
        int counted = 0;
        while (counted < wanted && System.nanoTime() - deadline < 0) {
            TransportEvent event = receive(POLL_MICROS);
            if (event instanceof TransportEvent.Received received && type.isInstance(received.message())) {
                counted += counts.test(type.cast(received.message())) ? 1 : 0;
            } else if (event != null) {
                putAside.add(event);
            }
        }
    }

    /** Waits for the next message of this type, at a time when no node may be lost: in set-up, or in lockstep. */
    <T extends ToDriver> T awaitNext(Class<T> type) {
        while (true) {
            if (poll(POLL_MICROS, true) instanceof TransportEvent.Received received) {
                if (type.isInstance(received.message())) {
                    return type.cast(received.message());
                }
                requireNoChange(Endpoint.hostAndPort(received.address()), received.message());
            }
        }
    }

    private void requireNoChange(String sender, RemoteMessage message) {
        String advice = ". Only a run with --speed, once it has begun, can go on without a node.";
        if (message instanceof ToDriver.Refused refused) {
            throw new BadInputException(sender + " " + refused.reason());
        } else if (message instanceof ToDriver.BalanceRequested request) {
            link.send(
                    request.replyTo(),
                    new ToDriver.Balanced("only a run with --speed, once it has begun, can move servers"));
        } else if (message instanceof ToDriver.DrainRequested) {
            throw new RunFailedException(sender + " was told to end" + advice);
        } else if (message instanceof ToDriver.Expelled) {
            throw new RunFailedException(sender + " has lost its cluster's majority" + advice);
        } else if (message instanceof ToDriver.MembersChanged change) {
            change.removed().stream().filter(nodes::containsValue).findFirst().ifPresent(lost -> {
                throw new RunFailedException(Endpoint.hostAndPort(lost.address()) + " has been lost" + advice);
            });
        }
    }

    /**
     * Waits for an event for at most the given time or {@link #POLL_MICROS}, whichever is less, and returns the event
     * or null. Fails the run if a node reports a failure, if a message was lost, or if a JVM has ended unexpectedly.
     *
     * @param expectsReply whether a server owes a report, in which case a long time without one also fails the run
     */
    @Nullable
    TransportEvent poll(long waitMicros, boolean expectsReply) {
        TransportEvent event = putAside.isEmpty() ? receive(Math.min(waitMicros, POLL_MICROS)) : putAside.remove();
        long nowNanos = System.nanoTime();
        lastHeardNanos = event == null ? lastHeardNanos : nowNanos;
        if (!expectsReply
                || (event instanceof TransportEvent.Received received
                        && received.message() instanceof ToDriver.StepReport)) {
            owedSinceNanos = nowNanos;
        }
        if (Math.max(nowNanos - lastHeardNanos, nowNanos - owedSinceNanos) > SILENCE_TIMEOUT.toNanos()) {
            throw new RunFailedException(
                    "the cluster has not answered for " + SILENCE_TIMEOUT.toSeconds() + " s" + nodeGroup.diagnostics());
        }
        return event;
    }

    private @Nullable TransportEvent receive(long waitMicros) {
        if (System.nanoTime() - nextPingNanos >= 0) {
            nextPingNanos = System.nanoTime() + PING_INTERVAL.toNanos();
            broadcast(new ToNode.Ping(mediaClock.getAsLong()));
            nodeGroup.supervise();
        }
        TransportEvent event = link.poll(waitMicros);
        if (event instanceof TransportEvent.Lost loss && nodes.containsKey(event.address())) {
            throw new RunFailedException(loss.description());
        }
        if (event instanceof TransportEvent.Received received) {
            if (received.message() instanceof ToDriver.WireCounts wire) {
                wireStats.update(wire);
            } else if (received.message() instanceof ToDriver.Failed failed && nodes.containsKey(event.address())) {
                throw new RunFailedException("on " + Endpoint.hostAndPort(event.address()) + ", " + failed.cause()
                        + nodeGroup.diagnostics());
            }
        }
        return event;
    }

    @Override
    public void close() {
        nodeGroup.close();
        endRun();
        try {
            Runtime.getRuntime().removeShutdownHook(shutdownHook);
        } catch (IllegalStateException shutdownHasBegun) {
            // The hook is running already, and it does no harm to end the run twice.
        }
    }

    private void endRun() {
        broadcast(new ToNode.EndRun());
        link.close(nodeGroup instanceof AttachedNodeGroup);
    }
}
