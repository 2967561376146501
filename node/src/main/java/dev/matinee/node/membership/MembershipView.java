package dev.matinee.node.membership;

import dev.matinee.node.message.NodeId;
import dev.matinee.node.message.ToNode;
import dev.matinee.protocol.runtime.MembershipDiff;
import dev.matinee.protocol.server.ServerId;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One node's table of where each server is and whether it is up. The driver says where the servers are, and the node's
 * {@link MembershipWatcher} says which nodes it suspects. One thread updates the table, and any thread may read it.
 */
public final class MembershipView {
    private final AtomicReferenceArray<@Nullable NodeId> nodes;
    private final long[] epochs;
    private Set<NodeId> suspected = Set.of();

    /** By server index, the epoch of each server that is up. The array is replaced and never changed. */
    private volatile long[] visibleEpochs;

    public MembershipView(int servers) {
        this.nodes = new AtomicReferenceArray<>(servers);
        this.epochs = new long[servers];
        this.visibleEpochs = new long[servers];
    }

    /** Returns the node on which the server is placed, or empty if the driver has not said yet. */
    public Optional<NodeId> nodeOf(ServerId server) {
        return Optional.ofNullable(nodes.get(server.index()));
    }

    /** Returns the server's epoch, or {@link MembershipDiff#DOWN} if it is not running or its node is suspected. */
    public long visibleEpochOf(ServerId server) {
        return visibleEpochs[server.index()];
    }

    /** Records where these servers are. That holds at once, while their epochs wait for {@link #publish}. */
    public void place(ToNode.Placements placements) {
        for (ToNode.Placement placement : placements.servers()) {
            nodes.set(placement.server().index(), placements.nodes().get(placement.node()));
            epochs[placement.server().index()] = placement.epoch();
        }
    }

    /** Replaces the set of suspected nodes, and returns whether that is a change. */
    boolean suspectOnly(Set<NodeId> next) {
        boolean changed = !next.equals(suspected);
        suspected = next;
        return changed;
    }

    /** Makes the updates so far visible, and returns the servers for which {@link #visibleEpochOf} has changed. */
    List<ServerId> publish() {
        long[] before = visibleEpochs;
        long[] after = new long[epochs.length];
        Arrays.setAll(after, index -> isSuspected(index) ? MembershipDiff.DOWN : epochs[index]);
        visibleEpochs = after;
        return IntStream.range(0, after.length)
                .filter(index -> before[index] != after[index])
                .mapToObj(ServerId::new)
                .toList();
    }

    private boolean isSuspected(int server) {
        NodeId node = nodes.get(server);
        return node != null && suspected.contains(node);
    }
}
