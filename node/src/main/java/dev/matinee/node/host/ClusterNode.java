package dev.matinee.node.host;

import dev.matinee.node.membership.ResolverTimings;
import dev.matinee.node.message.NodeStatus;
import dev.matinee.node.message.ToNode;
import dev.matinee.node.transport.ActorSystems;
import dev.matinee.node.transport.Endpoint;
import dev.matinee.node.transport.Greeting;
import dev.matinee.node.transport.Messenger;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import org.apache.pekko.actor.Address;
import org.apache.pekko.actor.AddressFromURIString;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.DispatcherSelector;
import org.apache.pekko.cluster.MemberStatus;
import org.apache.pekko.cluster.typed.Cluster;

/**
 * One JVM of a Pekko cluster. A node has no scenario of its own: it starts empty, joins the cluster, and then hosts
 * servers for whichever run a driver sets up through its {@link DriverGateway}, one run at a time.
 */
public final class ClusterNode {
    /** The start of the line on which a node prints its address. The JVM itself may print other lines first. */
    public static final String LISTENING = "listening on ";

    /**
     * A drain ends within seconds unless the cluster is in trouble, and whoever asked for it must not wait for ever.
     */
    private static final Duration DRAIN_TIMEOUT = Duration.ofMinutes(2);

    /** The exit status of a node that did not end as it was told to. It is that of a run that could not finish. */
    public static final int EXPELLED_STATUS = 3;

    private final Messenger messenger;
    private final ActorSystem<?> system;
    private final NodeStats stats = new NodeStats();
    private final ActorRef<DriverGateway.Input> gateway;
    private volatile boolean leftOnPurpose;

    /**
     * Starts a node. It is not a member until it has joined.
     *
     * @param expectedJvms how many nodes the cluster will have, from which the resolver's timings follow
     */
    public ClusterNode(Endpoint endpoint, int expectedJvms) {
        ResolverTimings timings = new ResolverTimings(expectedJvms);
        this.messenger =
                new Messenger(ActorSystems.nodeConfig(endpoint.config().withFallback(timings.config())), Greeting.NODE);
        this.system = messenger.system();
        this.gateway = system.systemActorOf(
                DriverGateway.create(messenger, stats, timings, this::leave),
                "gateway",
                DispatcherSelector.fromConfig(ActorSystems.TRANSPORT_DISPATCHER));
        messenger.listen(event -> gateway.tell(new DriverGateway.FromTransport(event)));
    }

    private void leave() {
        leftOnPurpose = true;
        // Pekko's coordinated shutdown takes the node out of the cluster first.
        system.terminate();
    }

    /** Makes SIGTERM and Ctrl-C drain the node, and then end this JVM with status 0. */
    public void drainWhenJvmIsToldToEnd() {
        Runtime.getRuntime().addShutdownHook(new Thread(this::drainAndHalt, "drain"));
    }

    private void drainAndHalt() {
        CompletableFuture<Boolean> ended = whenEnded().toCompletableFuture();
        // If the node has ended already, the JVM is exiting with a status of its own.
        if (!system.whenTerminated().isCompleted()) {
            gateway.tell(new DriverGateway.Drain());
            boolean hasLeft = ended.completeOnTimeout(false, DRAIN_TIMEOUT.toSeconds(), TimeUnit.SECONDS)
                    .join();
            Runtime.getRuntime().halt(hasLeft ? 0 : EXPELLED_STATUS);
        }
    }

    /** Returns the node's Pekko address, as in {@code pekko://matinee@127.0.0.1:7355}. */
    public String address() {
        return system.address().toString();
    }

    /**
     * Starts to join the cluster through whichever seed node answers, and retries until one does. Only a node whose own
     * address is first in the list can form a new cluster.
     */
    public void join(List<String> seeds) {
        List<Address> addresses =
                seeds.stream().map(AddressFromURIString::parse).toList();
        org.apache.pekko.cluster.Cluster.get(system).joinSeedNodes(addresses);
    }

    /** Completes when the node has ended: with true if it was drained, and with false if the cluster expelled it. */
    public CompletionStage<Boolean> whenEnded() {
        return system.getWhenTerminated().thenApply(done -> leftOnPurpose);
    }

    /**
     * Returns the load of each member's servers, keyed by the member's host and port. Each call asks every member again
     * but does not wait, so the result holds the replies that have arrived so far, usually those to the previous call.
     */
    public Map<String, List<NodeStatus.Load>> loads() {
        Set<String> members = new HashSet<>();
        Cluster.get(system)
                .state()
                .getMembers()
                .forEach(member -> members.add(member.address().toString()));
        members.stream().filter(member -> !member.equals(address())).forEach(member -> {
            messenger.greet(member);
            messenger.send(member, new ToNode.LoadsRequest());
        });
        stats.recordRemoteLoads(address(), stats.localLoads());
        Map<String, List<NodeStatus.Load>> loads = new HashMap<>();
        stats.retainRemoteLoads(members).forEach((member, servers) -> loads.put(Endpoint.hostAndPort(member), servers));
        return loads;
    }

    public NodeStatus status() {
        Cluster cluster = Cluster.get(system);
        List<NodeStatus.Member> members = new ArrayList<>();
        cluster.state()
                .getMembers()
                .forEach(member -> members.add(new NodeStatus.Member(
                        Endpoint.hostAndPort(member.address().toString()),
                        member.status().toString().toLowerCase(Locale.ROOT),
                        !cluster.state().getUnreachable().contains(member))));
        return new NodeStatus(
                Endpoint.hostAndPort(address()),
                cluster.selfMember().status().equals(MemberStatus.up()),
                members,
                stats.localLoads(),
                stats.steps(),
                stats.messages());
    }
}
