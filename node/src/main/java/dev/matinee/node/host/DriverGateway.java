package dev.matinee.node.host;

import dev.matinee.core.settings.Settings;
import dev.matinee.node.membership.ClusterSnapshot;
import dev.matinee.node.membership.ResolverTimings;
import dev.matinee.node.message.EntityMessage;
import dev.matinee.node.message.NodeId;
import dev.matinee.node.message.ToDriver;
import dev.matinee.node.message.ToNode;
import dev.matinee.node.message.ToShard;
import dev.matinee.node.transport.BuildId;
import dev.matinee.node.transport.Messenger;
import dev.matinee.node.transport.PartitionMailbox;
import dev.matinee.node.transport.TransportEvent;
import dev.matinee.node.transport.WireMeter;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.javadsl.AbstractBehavior;
import org.apache.pekko.actor.typed.javadsl.ActorContext;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.actor.typed.javadsl.Receive;
import org.apache.pekko.cluster.MemberStatus;
import org.apache.pekko.cluster.typed.Cluster;
import org.jspecify.annotations.Nullable;

/**
 * The actor through which a node receives every {@link ToNode} message. Like a real client, the driver is not a member
 * of the cluster and so cannot use Cluster Sharding; the gateway forwards its messages to the servers.
 *
 * <p>A node hosts one run at a time, through a {@link RunSupervisor}. Setting up a new run makes the current one fail.
 * The gateway also sees to it that a node which is told to end first lets the driver move its servers away.
 */
final class DriverGateway extends AbstractBehavior<DriverGateway.Input> {
    /** A message to the gateway. It always comes from within the same JVM. */
    sealed interface Input {}

    record FromTransport(TransportEvent event) implements Input {}

    /** The node must end, as soon as it has no servers. */
    record Drain() implements Input {}

    private record FromNode(EntityMessage.NodeHeartbeat heartbeat) implements Input {}

    private record Tick() implements Input {}

    private static final Duration TICK_INTERVAL = Duration.ofMillis(50);

    /**
     * A driver that was killed says nothing, and its servers would run for ever. A live one sends ten pings a second.
     */
    private static final Duration DRIVER_TIMEOUT = Duration.ofMinutes(1);

    /** Somebody is waiting for a node that was told to end, so it gives up on its driver sooner. */
    private static final Duration DRIVER_TIMEOUT_WHILE_DRAINING = Duration.ofSeconds(5);

    private final Messenger messenger;
    private final NodeStats stats;
    private final ScriptHosting scripts;
    private final ResolverTimings timings;
    private final Runnable leaveCluster;
    private final Cluster cluster;
    private final NodeId self;
    private final ActorRef<ToShard> sharding;

    /** Volatile because Cluster Sharding reads it from its own threads when it creates a server's actor. */
    private volatile @Nullable RunSupervisor current;

    private boolean askedForShard;
    private boolean hasShard;
    private boolean draining;
    private boolean leaving;

    private DriverGateway(
            ActorContext<Input> context,
            Messenger messenger,
            NodeStats stats,
            ResolverTimings timings,
            Runnable leaveCluster) {
        super(context);
        this.messenger = messenger;
        this.stats = stats;
        this.scripts = new ScriptHosting(stats);
        this.timings = timings;
        this.leaveCluster = leaveCluster;
        this.cluster = Cluster.get(context.getSystem());
        this.self = ClusterSnapshot.idOf(cluster.selfMember());
        ActorRef<Input> gateway = context.getSelf();
        this.sharding = new ServerSharding(self, this::runNumbered, heartbeat -> gateway.tell(new FromNode(heartbeat)))
                .start(context.getSystem());
    }

    /** Returns the gateway, which calls {@code leaveCluster} once it has been told to drain and has done so. */
    static Behavior<Input> create(
            Messenger messenger, NodeStats stats, ResolverTimings timings, Runnable leaveCluster) {
        return Behaviors.setup(context -> Behaviors.withTimers(timers -> {
            timers.startTimerWithFixedDelay(new Tick(), TICK_INTERVAL);
            return new DriverGateway(context, messenger, stats, timings, leaveCluster);
        }));
    }

    private Optional<RunSupervisor> active() {
        return Optional.ofNullable(current)
                .filter(supervisor -> !supervisor.run().hasEnded());
    }

    private Optional<HostedRun> runNumbered(short number) {
        return active().filter(supervisor -> supervisor.number() == number).map(RunSupervisor::run);
    }

    @Override
    public Receive<Input> createReceive() {
        return newReceiveBuilder().onAnyMessage(this::onInput).build();
    }

    private Behavior<Input> onInput(Input input) {
        if (input instanceof FromTransport transport) {
            onTransportEvent(transport.event());
        } else if (input instanceof FromNode node) {
            hasShard = true;
            active().ifPresent(supervisor -> supervisor.onHeartbeat(node.heartbeat()));
        } else if (input instanceof Drain) {
            draining = true;
            active().ifPresent(supervisor -> supervisor.tellDriver(new ToDriver.DrainRequested()));
        } else {
            onTick();
        }
        return this;
    }

    private void onTransportEvent(TransportEvent event) {
        if (event instanceof TransportEvent.Received received && received.message() instanceof ToNode message) {
            onMessage(event.address(), message);
        } else if (event instanceof TransportEvent.Lost loss) {
            active().ifPresent(supervisor -> supervisor.onLoss(loss, ClusterSnapshot.of(cluster)));
        }
    }

    private void onMessage(String sender, ToNode message) {
        if (message instanceof ToNode.ForServer addressed) {
            runNumbered(addressed.run()).ifPresent(run -> run.router().deliverHere(addressed.message()));
        } else if (message instanceof ToNode.Describe) {
            messenger.send(sender, describe());
        } else if (message instanceof ToNode.Setup setup) {
            onSetup(sender, setup);
        } else if (message instanceof ToNode.LoadsRequest) {
            messenger.send(sender, new ToNode.LoadsReply(stats.localLoads()));
        } else if (message instanceof ToNode.LoadsReply loads) {
            stats.recordRemoteLoads(sender, loads.servers());
        } else if (message instanceof ToNode.BalanceRequest) {
            onBalanceRequest(sender);
        } else if (message instanceof ToNode.OfScript ofScript) {
            scripts.handle(ofScript).ifPresent(reply -> messenger.send(sender, reply));
        } else {
            active().filter(supervisor -> supervisor.isDrivenBy(sender)).ifPresent(supervisor -> {
                supervisor.onCommand(message);
                if (message instanceof ToNode.Leave) {
                    supervisor.reportWire(false);
                    leave();
                }
            });
        }
    }

    private ToDriver.Description describe() {
        ClusterSnapshot snapshot = ClusterSnapshot.of(cluster);
        boolean ready = hasShard && snapshot.up().contains(self) && !draining && !leaving;
        return new ToDriver.Description(self, ready, active().isPresent(), snapshot.members(), timings.jvms());
    }

    private void onSetup(String driver, ToNode.Setup setup) {
        try {
            if (!BuildId.ofExtensions(Settings.parse(setup.settings())).equals(setup.extensions())) {
                messenger.send(driver, new ToDriver.Refused(BuildId.OTHER_EXTENSIONS));
                return;
            }
            RunSupervisor next = new RunSupervisor(self, messenger, driver, setup, sharding::tell, stats);
            active().ifPresent(old -> old.run().fail("another run has taken over the cluster"));
            WireMeter.reset();
            current = next;
            next.onTick(ClusterSnapshot.of(cluster));
            if (draining) {
                next.tellDriver(new ToDriver.DrainRequested());
            }
        } catch (RuntimeException e) {
            messenger.send(driver, new ToDriver.Refused("could not read the scenario: " + e.getMessage()));
        }
    }

    private void onBalanceRequest(String sender) {
        active().ifPresentOrElse(
                        supervisor -> supervisor.requestBalance(sender, ClusterSnapshot.of(cluster)),
                        () -> messenger.send(sender, new ToDriver.Balanced("")));
    }

    private void onTick() {
        if (!askedForShard && cluster.selfMember().status().equals(MemberStatus.up())) {
            askedForShard = true;
            sharding.tell(new ToShard(ToShard.THIS_NODE, (short) 0, new EntityMessage.NodeHeartbeat(self.uid(), true)));
        }
        active().ifPresent(this::supervise);
        if (active().isEmpty()) {
            // Let go of the finished run, whose memory the next one may need.
            current = null;
            PartitionMailbox.separateFrom(List.of());
            if (draining) {
                leave();
            }
        }
    }

    private void supervise(RunSupervisor supervisor) {
        Duration timeout = draining ? DRIVER_TIMEOUT_WHILE_DRAINING : DRIVER_TIMEOUT;
        if (cluster.selfMember().status().equals(MemberStatus.down())) {
            supervisor.tellDriver(new ToDriver.Expelled());
            supervisor.run().end();
        } else if (supervisor.isDriverSilentFor(timeout)) {
            supervisor.run().fail("the node heard nothing from the driver for " + timeout.toSeconds() + " s");
        } else {
            supervisor.onTick(ClusterSnapshot.of(cluster));
        }
    }

    private void leave() {
        if (!leaving) {
            leaving = true;
            leaveCluster.run();
        }
    }
}
