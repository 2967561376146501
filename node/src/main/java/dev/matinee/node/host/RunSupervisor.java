package dev.matinee.node.host;

import dev.matinee.node.membership.ClusterSnapshot;
import dev.matinee.node.membership.MembershipWatcher;
import dev.matinee.node.message.EntityMessage;
import dev.matinee.node.message.NodeId;
import dev.matinee.node.message.ToDriver;
import dev.matinee.node.message.ToNode;
import dev.matinee.node.message.ToServer;
import dev.matinee.node.message.ToShard;
import dev.matinee.node.transport.ArteryCompression;
import dev.matinee.node.transport.Messenger;
import dev.matinee.node.transport.PartitionMailbox;
import dev.matinee.node.transport.TransportEvent;
import dev.matinee.node.transport.WireMeter;
import dev.matinee.protocol.server.ServerId;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * A node's side of its dealings with the driver of one run. It takes the driver's commands, answers its health checks,
 * and runs the node's {@link MembershipWatcher}. Only the {@link DriverGateway} calls it.
 */
final class RunSupervisor implements MembershipWatcher.Actions {
    private static final int PINGS_PER_WIRE_REPORT = 5;

    /** The heartbeats of all nodes come within this time of each other, so one advertisement can cover them all. */
    private static final Duration FIRST_ADVERTISEMENT_DELAY = Duration.ofMillis(100);

    /** Artery skips a node that has not confirmed the table before, so there is a second advertisement. */
    private static final Duration SECOND_ADVERTISEMENT_DELAY = Duration.ofSeconds(1);

    private final NodeId self;
    private final Messenger messenger;
    private final String driver;
    private final short number;
    private final HostedRun run;
    private final MembershipWatcher watcher;

    /** When Artery's compression tables are to be advertised, earliest first. */
    private final Deque<Long> advertisementNanos = new ArrayDeque<>();

    private long driverHeardNanos = System.nanoTime();
    private long nowMicros;
    private long pings;
    private boolean saidReady;

    RunSupervisor(
            NodeId self,
            Messenger messenger,
            String driver,
            ToNode.Setup setup,
            Consumer<ToShard> sharding,
            NodeStats stats) {
        this.self = self;
        this.messenger = messenger;
        this.driver = driver;
        this.number = setup.run();
        this.run = new HostedRun(
                setup,
                view -> new ServerRouter(self, number, view, sharding, messenger::send),
                this::tellDriver,
                stats);
        this.watcher = new MembershipWatcher(self, setup.mode() == ToNode.Mode.PACED_WITH_FAILURES, run.view(), this);
        watcher.watch(setup.nodes(), System.nanoTime());
    }

    HostedRun run() {
        return run;
    }

    short number() {
        return number;
    }

    boolean isDrivenBy(String address) {
        return driver.equals(address);
    }

    boolean isDriverSilentFor(Duration silence) {
        return System.nanoTime() - driverHeardNanos > silence.toNanos();
    }

    void onCommand(ToNode command) {
        driverHeardNanos = System.nanoTime();
        if (command instanceof ToNode.Ping ping) {
            onPing(ping);
        } else if (command instanceof ToNode.Placements placements) {
            onPlacements(placements);
        } else if (command instanceof ToNode.WireCountsRequest) {
            reportWire(true);
        } else if (command instanceof ToNode.BlockTraffic cut) {
            run.router().setUnreachable(cut.unreachable());
            PartitionMailbox.separateFrom(cut.separated());
        } else if (command instanceof ToNode.EndRun) {
            run.end();
        }
    }

    private void onPing(ToNode.Ping ping) {
        nowMicros = ping.nowMicros();
        tellDriver(new ToDriver.Pong());
        // Report the traffic periodically too, because a node that is killed cannot be asked for it at the end.
        if (++pings % PINGS_PER_WIRE_REPORT == 0) {
            reportWire(false);
        }
    }

    void reportWire(boolean isFinal) {
        tellDriver(new ToDriver.WireCounts(self, WireMeter.counts(), isFinal));
    }

    private void onPlacements(ToNode.Placements placements) {
        nowMicros = placements.nowMicros();
        List<ServerId> wereHere = placements.servers().stream()
                .map(ToNode.Placement::server)
                .filter(server -> run.view().nodeOf(server).equals(Optional.of(self)))
                .toList();
        watcher.onPlacements(placements, System.nanoTime());
        wereHere.stream()
                .filter(run.router()::isPlacedElsewhere)
                .forEach(server -> run.router().deliverHere(new ToServer.Relocated(server)));
    }

    /** The driver first hears of the latest members, so that it waits for a node that has only just joined. */
    void requestBalance(String requester, ClusterSnapshot cluster) {
        onTick(cluster);
        watcher.reportMembers(System.nanoTime());
        tellDriver(new ToDriver.BalanceRequested(requester));
    }

    void onHeartbeat(EntityMessage.NodeHeartbeat heartbeat) {
        watcher.onHeartbeat(heartbeat, System.nanoTime());
    }

    /**
     * Fails the run if a message was lost to or from a process that seems well. The figures would be wrong without
     * anyone's knowing. Messages to a node that has failed are lost anyway, and the protocols expect that.
     */
    void onLoss(TransportEvent.Lost loss, ClusterSnapshot cluster) {
        boolean isWell = cluster.up().stream()
                .anyMatch(node -> node.address().equals(loss.address())
                        && !cluster.unreachable().contains(node));
        if (isWell || isDrivenBy(loss.address())) {
            run.fail(loss.description());
        }
    }

    void onTick(ClusterSnapshot cluster) {
        long nowNanos = System.nanoTime();
        run.router().setCluster(cluster);
        watcher.onTick(cluster, nowNanos);
        if (!advertisementNanos.isEmpty() && nowNanos - advertisementNanos.element() >= 0) {
            advertisementNanos.remove();
            ArteryCompression.advertiseNow(messenger.system());
        } else if (!saidReady && watcher.isLinkedToAll() && advertisementNanos.size() < 2) {
            saidReady = true;
            tellDriver(new ToDriver.Ready());
        }
    }

    @Override
    public void sendHeartbeat(NodeId to, boolean hasHeardReceiver) {
        run.router().sendHeartbeat(to, hasHeardReceiver);
    }

    /**
     * The node may have taken the address of one that has ended, and would then ignore the messages that this one
     * forwards. It gets no server until it has had this node's next heartbeat, so the greeting is in time.
     */
    @Override
    public void onFirstHeartbeat(NodeId from) {
        messenger.greetNow(from.address());
        advertisementNanos.clear();
        advertisementNanos.add(System.nanoTime() + FIRST_ADVERTISEMENT_DELAY.toNanos());
        advertisementNanos.add(System.nanoTime() + SECOND_ADVERTISEMENT_DELAY.toNanos());
    }

    @Override
    public void onViewChanged() {
        run.tellActors(server -> new ToServer.MembershipChanged(server, nowMicros));
    }

    @Override
    public void tellDriver(ToDriver message) {
        messenger.send(driver, message);
    }
}
