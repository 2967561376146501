package dev.matinee.node.status;

import dev.matinee.node.host.ClusterNode;
import dev.matinee.node.message.NodeStatus;
import dev.matinee.node.transport.BuildId;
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

/**
 * Builds the response for each path of a node's status server: the health check, the Prometheus metrics, the node's
 * status as JSON, and the cluster page with the files and data that it loads.
 */
final class NodePages {

    private static final String JAVASCRIPT = "text/javascript; charset=utf-8";

    private final ClusterNode node;
    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);

    NodePages(ClusterNode node) {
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

    HttpPage pageAt(String path) {
        return switch (path) {
            case "/health" -> node.status().up() ? HttpPage.text(200, "up") : HttpPage.text(503, "not a member");
            case "/status" -> new HttpPage(200, "application/json", statusJson(node.status()));
            case "/metrics" -> HttpPage.metrics(registry.scrape());
            case "/" -> new HttpPage(200, "text/html; charset=utf-8", WebAssets.text(NodePages.class, "cluster.html"));
            case "/cluster" -> new HttpPage(200, "application/json", clusterJson());
            case "/cluster.js" -> new HttpPage(200, JAVASCRIPT, WebAssets.text(NodePages.class, "cluster.js"));
            case "/echarts.js" -> new HttpPage(200, JAVASCRIPT, WebAssets.charts());
            case "/page.css" -> new HttpPage(200, "text/css; charset=utf-8", WebAssets.style());
            default -> HttpPage.text(404, "there are /, /cluster, /health, /status and /metrics");
        };
    }

    /** Returns every member with the loads of its servers. The script of the cluster page polls this. */
    private String clusterJson() {
        NodeStatus status = node.status();
        Map<String, List<NodeStatus.Load>> loads = node.loads();
        List<Map<String, Object>> members = new ArrayList<>();
        for (NodeStatus.Member member : status.members()) {
            Map<String, Object> fields = JsonWriter.fieldsOf(member);
            fields.put("servers", loads.getOrDefault(member.address(), List.of()));
            members.add(fields);
        }
        return JsonWriter.document(new TreeMap<>(Map.of("address", status.address(), "members", members)));
    }

    private static String statusJson(NodeStatus status) {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("address", status.address());
        fields.put("up", status.up());
        fields.put("members", status.members());
        fields.put(
                "servers",
                status.servers().stream().map(NodeStatus.Load::server).toList());
        fields.put("steps", status.steps());
        fields.put("messages", status.messages());
        fields.put("build", BuildId.ofMatinee());
        return JsonWriter.document(fields);
    }
}
