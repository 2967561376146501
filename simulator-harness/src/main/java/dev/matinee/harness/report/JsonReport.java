package dev.matinee.harness.report;

import dev.matinee.core.measure.Metrics;
import dev.matinee.harness.metrics.Failover;
import dev.matinee.node.json.Json;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Results for scripts. The bytes depend on nothing but the results. */
public final class JsonReport {
    private JsonReport() {}

    public static String render(List<Variant> runs) {
        return Json.document(Map.of("runs", runs.stream().map(JsonReport::run).toList()));
    }

    private static Map<String, Object> run(Variant variant) {
        Map<String, Object> run = new LinkedHashMap<>();
        run.put("settings", variant.settings());
        run.put("seed", variant.result().seed());
        run.put("digest", variant.result().digest());
        run.put("metrics", grouped(variant.result().metrics()));
        if (!variant.result().failovers().isEmpty()) {
            run.put(
                    "failover",
                    variant.result().failovers().stream()
                            .map(JsonReport::failover)
                            .toList());
        }
        return run;
    }

    private static Map<String, Object> failover(Failover failover) {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("fault", failover.fault());
        fields.put("servers", failover.servers());
        fields.putAll(failover.costs().asMap());
        return fields;
    }

    private static Map<String, Object> grouped(Metrics metrics) {
        Map<String, Object> top = new LinkedHashMap<>();
        Map<String, Map<String, Number>> groups = new HashMap<>();
        metrics.asMap().forEach((name, value) -> {
            String[] parts = name.split("\\.", 2);
            if (parts.length == 1) {
                top.put(name, value);
            } else {
                Map<String, Number> group = groups.computeIfAbsent(parts[0], unused -> new LinkedHashMap<>());
                group.put(parts[1], value);
                top.put(parts[0], group);
            }
        });
        return top;
    }
}
