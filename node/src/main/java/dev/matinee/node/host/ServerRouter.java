package dev.matinee.node.host;

import dev.matinee.node.membership.ClusterSnapshot;
import dev.matinee.node.membership.MembershipView;
import dev.matinee.node.message.EntityMessage;
import dev.matinee.node.message.NodeId;
import dev.matinee.node.message.ToNode;
import dev.matinee.node.message.ToServer;
import dev.matinee.node.message.ToShard;
import dev.matinee.node.transport.Frame;
import dev.matinee.protocol.server.ServerId;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Sends one run's messages to the nodes on which their servers are placed. Any thread may use this class. */
final class ServerRouter {
    private final NodeId self;
    private final short run;
    private final MembershipView view;
    private final Consumer<ToShard> sharding;
    private final BiConsumer<String, ToNode> messenger;

    /** The addresses to which a scripted partition lets this node send nothing. */
    private volatile Set<String> unreachable = Set.of();

    /** The nodes whose shards may be addressed. Sharding would create the shard of a removed node again. */
    private volatile Set<NodeId> staying = Set.of();

    ServerRouter(
            NodeId self,
            short run,
            MembershipView view,
            Consumer<ToShard> sharding,
            BiConsumer<String, ToNode> messenger) {
        this.self = self;
        this.run = run;
        this.view = view;
        this.sharding = sharding;
        this.messenger = messenger;
    }

    void setUnreachable(List<String> addresses) {
        unreachable = Set.copyOf(addresses);
    }

    void setCluster(ClusterSnapshot cluster) {
        staying = cluster.members().stream().filter(cluster::isStaying).collect(Collectors.toUnmodifiableSet());
    }

    /** Returns whether a scripted partition drops what this node sends to the server. */
    boolean isCutOffFrom(ServerId server) {
        return view.nodeOf(server).filter(this::isCutOffFrom).isPresent();
    }

    private boolean isCutOffFrom(NodeId node) {
        return unreachable.contains(node.address());
    }

    boolean isPlacedElsewhere(ServerId server) {
        return view.nodeOf(server).filter(node -> !node.equals(self)).isPresent();
    }

    /** Gives a message to the server's actor on this node, wherever the server is placed. */
    void deliverHere(ToServer message) {
        sharding.accept(new ToShard(ToShard.THIS_NODE, run, message));
    }

    /** Sends a protocol message of this encoded size. One that needs several frames cannot go through sharding. */
    void send(ToServer.PeerMessage message, int bytes) {
        view.nodeOf(message.to()).ifPresent(node -> {
            if (node.equals(self)) {
                deliverHere(message);
            } else if (bytes > Frame.MAX_PAYLOAD_BYTES) {
                messenger.accept(node.address(), new ToNode.ForServer(run, message));
            } else {
                sendToShard(node, message);
            }
        });
    }

    /** Passes on a message that came for a server which has left this node. */
    void forward(ToServer.PeerMessage message) {
        view.nodeOf(message.to())
                .filter(node -> !isCutOffFrom(node))
                .ifPresent(node ->
                        messenger.accept(node.address(), new ToNode.ForServer(run, new ToServer.Forwarded(message))));
    }

    void sendHeartbeat(NodeId to, boolean hasHeardReceiver) {
        if (!isCutOffFrom(to)) {
            sendToShard(to, new EntityMessage.NodeHeartbeat(self.uid(), hasHeardReceiver));
        }
    }

    private void sendToShard(NodeId node, EntityMessage message) {
        if (staying.contains(node)) {
            sharding.accept(new ToShard(node.uid(), run, message));
        }
    }
}
