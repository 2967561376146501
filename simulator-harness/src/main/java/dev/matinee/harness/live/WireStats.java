package dev.matinee.harness.live;

import dev.matinee.core.measure.Metrics;
import dev.matinee.node.message.NodeId;
import dev.matinee.node.message.ToDriver;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Keeps each JVM's latest report of what it has sent, and sums the reports. Each report is cumulative. */
final class WireStats {
    private static final List<String> PURPOSES = List.of("protocol", "gossip", "heartbeat", "other_pekko", "driver");

    private final Map<NodeId, List<ToDriver.WireCount>> byNode = new HashMap<>();

    void update(ToDriver.WireCounts wire) {
        byNode.put(wire.node(), wire.counts());
    }

    Metrics total() {
        Metrics total = new Metrics();
        Stream.concat(
                        Stream.of("protocol_payload_bytes"),
                        PURPOSES.stream().flatMap(purpose -> Stream.of(purpose + "_bytes", purpose + "_messages")))
                .forEach(name -> total.putCount(name, sumOf(name)));
        return total;
    }

    private long sumOf(String name) {
        return byNode.values().stream()
                .flatMap(List::stream)
                .filter(tally -> tally.name().equals(name))
                .mapToLong(ToDriver.WireCount::amount)
                .sum();
    }
}
