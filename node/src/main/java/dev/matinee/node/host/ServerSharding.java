package dev.matinee.node.host;

import dev.matinee.node.message.EntityMessage;
import dev.matinee.node.message.NodeId;
import dev.matinee.node.message.ToServer;
import dev.matinee.node.message.ToShard;
import dev.matinee.protocol.server.ServerId;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.pekko.actor.typed.ActorRef;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.actor.typed.Behavior;
import org.apache.pekko.actor.typed.javadsl.Behaviors;
import org.apache.pekko.cluster.sharding.ShardCoordinator;
import org.apache.pekko.cluster.sharding.typed.ShardingMessageExtractor;
import org.apache.pekko.cluster.sharding.typed.javadsl.ClusterSharding;
import org.apache.pekko.cluster.sharding.typed.javadsl.Entity;
import org.apache.pekko.cluster.sharding.typed.javadsl.EntityTypeKey;
import scala.collection.immutable.IndexedSeq;
import scala.concurrent.Future;

/**
 * Routes messages to servers with Pekko Cluster Sharding, which starts a server's actor on its first message.
 *
 * <p>Each node has one shard for as long as it lives, and a server is an entity in the shard of the node on which it is
 * placed. So sharding's coordinator acts only when a node joins: a run allocates no shard and leaves none behind, and a
 * server moves without waiting for the coordinator. An entity's id is {@code <node>_<run>_<server index>}, so two runs
 * never share an actor.
 */
final class ServerSharding {
    static final EntityTypeKey<EntityMessage> KEY = EntityTypeKey.create(EntityMessage.class, "server");

    /** Takes the place of the run and the server in the id of the entity that takes a node's heartbeats. */
    private static final String HEARTBEATS = "heartbeats";

    private final NodeId self;
    private final Function<Short, Optional<HostedRun>> runs;
    private final Consumer<EntityMessage.NodeHeartbeat> heartbeats;

    /**
     * Prepares sharding for a node.
     *
     * @param runs returns the run with a given number, or nothing if this node is not hosting that run
     * @param heartbeats is given each heartbeat that comes for this node
     */
    ServerSharding(
            NodeId self, Function<Short, Optional<HostedRun>> runs, Consumer<EntityMessage.NodeHeartbeat> heartbeats) {
        this.self = self;
        this.runs = runs;
        this.heartbeats = heartbeats;
    }

    /** Starts sharding on this node, and returns the actor through which any node's shard can be reached. */
    ActorRef<ToShard> start(ActorSystem<?> system) {
        return ClusterSharding.get(system)
                .init(Entity.of(KEY, entity -> create(entity.getEntityId()))
                        .withMessageExtractor(new ShardPerNode())
                        .withAllocationStrategy(new AllocateToRequester()));
    }

    private Behavior<EntityMessage> create(String entityId) {
        String[] parts = entityId.split("_", -1);
        // A message that was on its way to a node when the node was removed can bring that node's shard here.
        if (Long.parseLong(parts[0]) != self.uid()) {
            return Behaviors.stopped();
        }
        if (parts[1].equals(HEARTBEATS)) {
            return Behaviors.receiveMessage(message -> {
                heartbeats.accept((EntityMessage.NodeHeartbeat) message);
                return Behaviors.same();
            });
        }
        return runs.apply(Short.valueOf(parts[1]))
                .map(run -> ServerActor.create(new ServerId(Integer.parseInt(parts[2])), run))
                .orElseGet(Behaviors::stopped);
    }

    private final class ShardPerNode extends ShardingMessageExtractor<ToShard, EntityMessage> {
        @Override
        public String entityId(ToShard envelope) {
            long node = envelope.nodeUid() == ToShard.THIS_NODE ? self.uid() : envelope.nodeUid();
            return envelope.message() instanceof ToServer message
                    ? node + "_" + envelope.run() + "_" + message.to().index()
                    : node + "_" + HEARTBEATS;
        }

        @Override
        public String shardId(String entityId) {
            return entityId.substring(0, entityId.indexOf('_'));
        }

        @Override
        public EntityMessage unwrapMessage(ToShard envelope) {
            return envelope.message();
        }
    }

    /** A node addresses its own shard before it says that it is ready, so it is always the first to ask for it. */
    private static final class AllocateToRequester extends ShardCoordinator.AbstractShardAllocationStrategy {
        @Override
        public Future<org.apache.pekko.actor.ActorRef> allocateShard(
                org.apache.pekko.actor.ActorRef requester,
                String shardId,
                Map<org.apache.pekko.actor.ActorRef, IndexedSeq<String>> allocations) {
            return Future.successful(requester);
        }

        @Override
        public Future<Set<String>> rebalance(
                Map<org.apache.pekko.actor.ActorRef, IndexedSeq<String>> allocations, Set<String> inProgress) {
            return Future.successful(Set.of());
        }
    }
}
