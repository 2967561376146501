package dev.matinee.node.membership;

import dev.matinee.node.message.NodeId;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.StreamSupport;
import org.apache.pekko.cluster.ClusterEvent;
import org.apache.pekko.cluster.Member;
import org.apache.pekko.cluster.MemberStatus;
import org.apache.pekko.cluster.typed.Cluster;

/**
 * Pekko's view of the cluster, on one node at one moment.
 *
 * @param members every member, whatever its state
 * @param up the full members, reachable or not
 * @param ending the members that have been expelled, or are at the last step of leaving
 */
public record ClusterSnapshot(List<NodeId> members, List<NodeId> up, List<NodeId> unreachable, List<NodeId> ending) {
    static final ClusterSnapshot EMPTY = new ClusterSnapshot(List.of(), List.of(), List.of(), List.of());

    public static ClusterSnapshot of(Cluster cluster) {
        ClusterEvent.CurrentClusterState state = cluster.state();
        Set<Member> unreachable = state.getUnreachable();
        return new ClusterSnapshot(
                select(state, member -> true),
                select(state, member -> member.status().equals(MemberStatus.up())),
                select(state, unreachable::contains),
                select(
                        state,
                        member -> Set.of(MemberStatus.down(), MemberStatus.exiting())
                                .contains(member.status())));
    }

    private static List<NodeId> select(ClusterEvent.CurrentClusterState state, Predicate<Member> condition) {
        return List.copyOf(StreamSupport.stream(state.getMembers().spliterator(), false)
                .filter(condition)
                .map(ClusterSnapshot::idOf)
                .toList());
    }

    public static NodeId idOf(Member member) {
        return new NodeId(member.address().toString(), member.uniqueAddress().longUid());
    }

    /** Returns whether the node is a member that is not about to be removed. */
    public boolean isStaying(NodeId node) {
        return members.contains(node) && !ending.contains(node);
    }
}
