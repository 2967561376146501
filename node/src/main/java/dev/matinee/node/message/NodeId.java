package dev.matinee.node.message;

/**
 * Identifies one process that is, or was, a node of the cluster.
 *
 * @param address its Pekko address, which a later process may have too
 * @param uid the random number that Pekko gave this process
 */
public record NodeId(String address, long uid) {}
