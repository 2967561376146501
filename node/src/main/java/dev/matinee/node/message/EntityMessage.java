package dev.matinee.node.message;

/** A message to an entity of Cluster Sharding: a server's actor, or the one that takes a node's heartbeats. */
public sealed interface EntityMessage permits ToServer, EntityMessage.NodeHeartbeat {
    /**
     * Tells a node that the sender is alive, and that what it sends arrives. It takes the same path as the servers'
     * messages, and so also opens that path before they need it.
     *
     * @param senderUid the {@link NodeId#uid} of the sender
     * @param hasHeardReceiver whether the sender has had a heartbeat from the receiver during this run
     */
    record NodeHeartbeat(long senderUid, boolean hasHeardReceiver) implements EntityMessage {}
}
