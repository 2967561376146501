package dev.matinee.node.membership;

import dev.matinee.node.message.EntityMessage;
import dev.matinee.node.message.NodeId;
import dev.matinee.node.message.ToDriver;
import dev.matinee.node.message.ToNode;
import dev.matinee.protocol.runtime.MembershipDiff;
import dev.matinee.protocol.server.ServerId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/**
 * Decides, on one node and for one run, which other nodes are suspected, and keeps the node's {@link MembershipView} up
 * to date. It also tells the driver of each change in Pekko's view of the cluster.
 *
 * <p>A node is suspected if Pekko finds it unreachable or has removed it, and its own heartbeats have stopped too.
 * Pekko's verdict alone would not do. Its heartbeats need a reply, so it cannot tell which way a link is cut, and one
 * node's verdict spreads to all. As in virtual time, a server is to be reported as down only to those who cannot hear
 * it.
 *
 * <p>This class reads no clock. Calls must not overlap.
 */
public final class MembershipWatcher {
    private static final long HEARTBEAT_INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    /** Until two nodes have heard each other, the start of the run is waiting, so heartbeats are more frequent. */
    private static final long FIRST_HEARTBEAT_INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    /** This is shorter than Pekko's own time to a verdict, so that it never delays a suspicion. */
    private static final long SILENCE_NANOS = 4 * HEARTBEAT_INTERVAL_NANOS;

    /** What the watcher has its node do. */
    public interface Actions {
        void sendHeartbeat(NodeId to, boolean hasHeardReceiver);

        /** Called when the first heartbeat of the run has come from a node. */
        void onFirstHeartbeat(NodeId from);

        /** Called when the view has changed for any server. */
        void onViewChanged();

        void tellDriver(ToDriver message);
    }

    /** The heartbeats between this node and one other. */
    private static final class Link {
        private long lastHeardNanos;
        private long nextSendNanos;
        private boolean hasHeard;
        private boolean wasHeard;

        Link(long nowNanos) {
            this.lastHeardNanos = nowNanos;
            this.nextSendNanos = nowNanos;
        }
    }

    private final NodeId self;
    private final boolean suspects;
    private final MembershipView view;
    private final Actions actions;
    private final Map<NodeId, Link> links = new LinkedHashMap<>();
    private ClusterSnapshot cluster = ClusterSnapshot.EMPTY;

    /** The view of which the driver was last told. */
    private ClusterSnapshot reported = ClusterSnapshot.EMPTY;

    /** Creates a watcher that suspects nodes only if {@code suspects} is true. */
    public MembershipWatcher(NodeId self, boolean suspects, MembershipView view, Actions actions) {
        this.self = self;
        this.suspects = suspects;
        this.view = view;
        this.actions = actions;
    }

    /** Starts to exchange heartbeats with those of these nodes that are new. */
    public void watch(List<NodeId> nodes, long nowNanos) {
        nodes.stream().filter(node -> !node.equals(self)).forEach(node -> links.putIfAbsent(node, new Link(nowNanos)));
    }

    /** Returns whether heartbeats have gone both ways with every watched node that Pekko can reach. */
    public boolean isLinkedToAll() {
        return links.entrySet().stream().allMatch(link -> link.getValue().wasHeard || isLost(link.getKey()));
    }

    public void onPlacements(ToNode.Placements placements, long nowNanos) {
        watch(placements.nodes(), nowNanos);
        view.place(placements);
        publishView();
    }

    public void onHeartbeat(EntityMessage.NodeHeartbeat heartbeat, long nowNanos) {
        cluster.members().stream()
                .filter(member -> member.uid() == heartbeat.senderUid() && !member.equals(self))
                .findFirst()
                .ifPresent(sender -> {
                    Link link = links.computeIfAbsent(sender, unused -> new Link(nowNanos));
                    link.lastHeardNanos = nowNanos;
                    link.wasHeard |= heartbeat.hasHeardReceiver();
                    if (!link.hasHeard) {
                        link.hasHeard = true;
                        actions.onFirstHeartbeat(sender);
                        actions.sendHeartbeat(sender, true);
                    }
                });
    }

    /** Sends the heartbeats that are due, and acts on Pekko's present view. Call it several times a second. */
    public void onTick(ClusterSnapshot next, long nowNanos) {
        cluster = next;
        links.forEach((node, link) -> sendHeartbeatIfDue(node, link, nowNanos));
        // A node that is being removed sees every other node disappear, and must not act on that.
        if (!next.up().contains(self)) {
            return;
        }
        if (!next.equals(reported)) {
            reportMembers(nowNanos);
        }
        if (suspects && view.suspectOnly(suspectedNodes(nowNanos))) {
            publishView();
        }
    }

    private void sendHeartbeatIfDue(NodeId node, Link link, long nowNanos) {
        if (nowNanos - link.nextSendNanos >= 0) {
            link.nextSendNanos = nowNanos + (link.wasHeard ? HEARTBEAT_INTERVAL_NANOS : FIRST_HEARTBEAT_INTERVAL_NANOS);
            actions.sendHeartbeat(node, link.hasHeard);
        }
    }

    private Set<NodeId> suspectedNodes(long nowNanos) {
        return links.keySet().stream()
                .filter(node -> isLost(node) && silenceNanosOf(node, nowNanos) > SILENCE_NANOS)
                .collect(Collectors.toSet());
    }

    private boolean isLost(NodeId node) {
        return cluster.unreachable().contains(node) || !cluster.members().contains(node);
    }

    private long silenceNanosOf(NodeId node, long nowNanos) {
        Link link = links.get(node);
        return link == null ? 0 : nowNanos - link.lastHeardNanos;
    }

    /** Tells the driver of Pekko's view as it was at the last tick. */
    public void reportMembers(long nowNanos) {
        List<ToDriver.Unreachable> unreachable = cluster.unreachable().stream()
                .map(node ->
                        new ToDriver.Unreachable(node, TimeUnit.NANOSECONDS.toMicros(silenceNanosOf(node, nowNanos))))
                .toList();
        List<NodeId> removed = reported.members().stream()
                .filter(node -> !cluster.members().contains(node))
                .toList();
        reported = cluster;
        actions.tellDriver(new ToDriver.MembersChanged(cluster.up(), List.copyOf(unreachable), List.copyOf(removed)));
    }

    private void publishView() {
        List<ServerId> changed = view.publish();
        List<ServerId> down = changed.stream()
                .filter(server -> view.visibleEpochOf(server) == MembershipDiff.DOWN)
                .toList();
        if (!changed.isEmpty()) {
            actions.onViewChanged();
        }
        if (!down.isEmpty()) {
            actions.tellDriver(new ToDriver.Suspected(List.copyOf(down)));
        }
    }
}
