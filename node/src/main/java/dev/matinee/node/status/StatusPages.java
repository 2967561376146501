package dev.matinee.node.status;

import dev.matinee.node.Node;
import dev.matinee.node.NodeStatus;
import dev.matinee.node.json.Json;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;

/** What a node answers at each path. */
final class StatusPages {

    private static final String SCRIPT = "text/javascript; charset=utf-8";

    private final Node node;
    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);

    StatusPages(Node node) {
        this.node = node;
        gauge("matinee.up", status -> status.up() ? 1 : 0);
        gauge("matinee.members", status -> status.members().size());
        gauge(
                "matinee.members.unreachable",
                status -> status.members().stream()
                        .filter(member -> !member.reachable())
                        .count());
        gauge("matinee.servers", status -> status.servers().size());
        FunctionCounter.builder("matinee.steps", node, it -> it.status().steps())
                .register(registry);
        FunctionCounter.builder("matinee.messages.sent", node, it -> it.status().messages())
                .register(registry);
        new JvmMemoryMetrics().bindTo(registry);
    }

    private void gauge(String name, ToDoubleFunction<NodeStatus> value) {
        Gauge.builder(name, node, it -> value.applyAsDouble(it.status())).register(registry);
    }

    Page at(String path) {
        return switch (path) {
            case "/health" -> node.status().up() ? Page.text(200, "up") : Page.text(503, "not a member");
            case "/status" -> new Page(200, "application/json", json(node.status()));
            case "/metrics" -> Page.metrics(registry.scrape());
            case "/" -> new Page(200, "text/html; charset=utf-8", Assets.text(StatusPages.class, "cluster.html"));
            case "/cluster" -> new Page(200, "application/json", cluster());
            case "/cluster.js" -> new Page(200, SCRIPT, Assets.text(StatusPages.class, "cluster.js"));
            case "/echarts.js" -> new Page(200, SCRIPT, Assets.charts());
            case "/page.css" -> new Page(200, "text/css; charset=utf-8", Assets.style());
            default -> Page.text(404, "there are /, /cluster, /health, /status and /metrics");
        };
    }

    private String cluster() {
        NodeStatus status = node.status();
        Map<String, List<NodeStatus.Load>> loads = node.loads();
        List<Map<String, Object>> members = new ArrayList<>();
        for (NodeStatus.Member member : status.members()) {
            Map<String, Object> fields = Json.fieldsOf(member);
            fields.put("servers", loads.getOrDefault(member.address(), List.of()));
            members.add(fields);
        }
        return Json.document(new TreeMap<>(Map.of("address", status.address(), "members", members)));
    }

    private static String json(NodeStatus status) {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("address", status.address());
        fields.put("up", status.up());
        fields.put("members", status.members());
        fields.put(
                "servers",
                status.servers().stream().map(NodeStatus.Load::server).toList());
        fields.put("steps", status.steps());
        fields.put("messages", status.messages());
        return Json.document(fields);
    }
}
