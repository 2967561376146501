package dev.matinee.node;

import java.util.List;

/**
 * What a node can say of itself.
 *
 * @param servers the names of those that run here
 * @param steps inputs that its servers have handled
 * @param messages messages that they have sent
 */
public record NodeStatus(
        String address, boolean up, List<Member> members, List<String> servers, long steps, long messages) {

    /** A member of the cluster, as this node sees it. */
    public record Member(String address, String status, boolean reachable) {}
}
