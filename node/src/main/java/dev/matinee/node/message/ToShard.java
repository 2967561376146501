package dev.matinee.node.message;

/**
 * The envelope in which Cluster Sharding carries a message to the shard of one node.
 *
 * @param nodeUid the {@link NodeId#uid} of that node, or {@link #THIS_NODE}
 * @param run the number of the run, so that a late message of one run cannot affect the next
 */
public record ToShard(long nodeUid, short run, EntityMessage message) {
    /** Stands for the node that has the envelope. One that has crossed the network has arrived, and names no node. */
    public static final long THIS_NODE = 0;
}
