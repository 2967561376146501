package dev.matinee.node.host;

import dev.matinee.core.measure.Gauge;
import dev.matinee.node.message.NodeStatus;
import dev.matinee.node.message.ServerEffect;
import dev.matinee.protocol.server.Reply;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The figures behind a node's status pages: the load of each local server, the loads that the cluster's members last
 * reported, and totals since the node started. A run's results do not come from here. Any thread may use this class.
 */
final class NodeStats {
    private final Map<String, NodeStatus.Load> localLoads = new ConcurrentSkipListMap<>();
    private final Map<String, List<NodeStatus.Load>> remoteLoads = new ConcurrentHashMap<>();
    private final AtomicLong steps = new AtomicLong();
    private final AtomicLong messages = new AtomicLong();
    private volatile @Nullable NodeStats standingScript;

    /** Lists a server with its counts at zero when it starts, and removes it when it stops. */
    void setRunning(String server, boolean running) {
        if (running) {
            localLoads.put(server, new NodeStatus.Load(server, 0, 0, 0, 0));
        } else {
            localLoads.remove(server);
        }
    }

    /**
     * Counts one step of a server.
     *
     * @param fill the protocol's gauge of cache occupancy in bytes, if it has one
     */
    void recordStep(String server, List<ServerEffect> effects, Optional<Gauge> fill) {
        long sent = effects.stream()
                .filter(effect ->
                        effect instanceof ServerEffect.MessageSent || effect instanceof ServerEffect.MessageHeld)
                .count();
        long answers = effects.stream()
                .filter(effect ->
                        effect instanceof ServerEffect.Replied replied && replied.reply() instanceof Reply.Answer)
                .count();
        steps.incrementAndGet();
        messages.addAndGet(sent);
        localLoads.computeIfPresent(server, (name, load) -> {
            long used = load.usedBytes();
            long capacity = load.capacityBytes();
            for (ServerEffect effect : effects) {
                if (effect instanceof ServerEffect.GaugeSet gaugeSet && fill.equals(Optional.of(gaugeSet.gauge()))) {
                    used = gaugeSet.value();
                    capacity = gaugeSet.limit();
                }
            }
            return new NodeStatus.Load(name, used, capacity, load.messages() + sent, load.answers() + answers);
        });
    }

    /** Has the status pages list the standing script's servers whenever no run has any here. */
    void showWhileIdle(NodeStats ofStandingScript) {
        standingScript = ofStandingScript;
    }

    void clearLocalLoads() {
        localLoads.clear();
    }

    List<NodeStatus.Load> localLoads() {
        NodeStats standing = standingScript;
        return localLoads.isEmpty() && standing != null ? standing.localLoads() : List.copyOf(localLoads.values());
    }

    void recordRemoteLoads(String address, List<NodeStatus.Load> loads) {
        remoteLoads.put(address, loads);
    }

    /** Forgets the loads of all nodes but the given ones, and returns the rest by node address. */
    Map<String, List<NodeStatus.Load>> retainRemoteLoads(Set<String> addresses) {
        remoteLoads.keySet().retainAll(addresses);
        return Map.copyOf(remoteLoads);
    }

    long steps() {
        return steps.get();
    }

    long messages() {
        return messages.get();
    }
}
