package dev.matinee.harness.client;

import dev.matinee.protocol.server.ServerId;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;

/**
 * The clients' load balancer. It tracks which servers are up, and sends each client to the same ingress server, the
 * client's home, for as long as that server is up. Every server counts as down until it is reported up.
 */
public final class LoadBalancer {
    private final List<ServerId> ingressServers;
    private final BitSet up = new BitSet();
    private final Deque<ServerId> downNewestFirst = new ArrayDeque<>();

    public LoadBalancer(List<ServerId> ingressServers) {
        this.ingressServers = ingressServers;
    }

    public void setHealth(ServerId server, boolean isUp) {
        downNewestFirst.remove(server);
        up.set(server.index(), isUp);
        if (!isUp) {
            downNewestFirst.addFirst(server);
        }
    }

    /** Returns up to {@code limit} servers that were reported down and have not come back, the latest first. */
    List<ServerId> mostRecentlyDown(int limit) {
        return downNewestFirst.stream().limit(limit).toList();
    }

    /** Returns the client's home. On a map, the client is at that server's site. */
    ServerId homeOf(int client) {
        return ingressServers.get(client % ingressServers.size());
    }

    boolean isUp(ServerId server) {
        return up.get(server.index());
    }

    /**
     * Returns the server for an attempt at a request, where attempts count from 0. The first goes to the client's home
     * if that is up. Otherwise attempts rotate through the other ingress servers that are up, from an offset that is a
     * hash of the client, so the clients of a failed server spread over all the rest. If no other server is up, the
     * result is the home.
     */
    public ServerId pick(int client, int attempt) {
        ServerId home = homeOf(client);
        if (attempt == 0 && isUp(home)) {
            return home;
        }
        List<ServerId> others = ingressServers.stream()
                .filter(server -> isUp(server) && !server.equals(home))
                .toList();
        return others.isEmpty()
                ? home
                : others.get(Math.floorMod(HashCommon.mix(client) + (long) attempt, others.size()));
    }
}
