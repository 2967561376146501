package dev.matinee.node.status;

import dev.matinee.node.host.ClusterNode;
import dev.matinee.node.message.NodeStatus;
import dev.matinee.node.transport.BuildId;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/**
 * Builds the response for each path of a node's status server: the health check, the Prometheus metrics, the node's
 * status as JSON, and the cluster page with the files and data that it loads.
 */
final class NodePages {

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
            case "/cluster" ->
                WatchPage.data(node.status().address(), node.status().members(), node.loads());
            default ->
                WatchPage.fileAt(path)
                        .orElse(HttpPage.text(404, "there are /, /cluster, /health, /status and /metrics"));
        };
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
