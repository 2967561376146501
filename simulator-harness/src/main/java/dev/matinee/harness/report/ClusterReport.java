package dev.matinee.harness.report;

import dev.matinee.harness.cluster.LocalNode;
import dev.matinee.harness.faults.JvmAssignment;
import dev.matinee.node.status.JsonWriter;
import dev.matinee.node.transport.Endpoint;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Formats the state of each node of a local cluster as a text table or as JSON. */
public final class ClusterReport {
    private static final List<String> COLUMNS = List.of("node", "state", "pid", "address", "page", "servers");

    private ClusterReport() {}

    public static String json(List<LocalNode> nodes) {
        return JsonWriter.document(
                Map.of("nodes", nodes.stream().map(ClusterReport::fields).toList()));
    }

    public static String text(List<LocalNode> nodes) {
        List<List<String>> rows = new ArrayList<>(List.of(COLUMNS));
        for (LocalNode node : nodes) {
            rows.add(List.of(
                    String.valueOf(node.number()),
                    node.state(),
                    String.valueOf(node.pid()),
                    addressOf(node),
                    urlOf(node, "/"),
                    JvmAssignment.listBriefly(node.servers())));
        }
        return nodes.isEmpty() ? "No cluster is up.\n" : TableReport.aligned(rows);
    }

    private static Map<String, Object> fields(LocalNode node) {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("node", node.number());
        fields.put("state", node.state());
        fields.put("pid", node.pid());
        fields.put("address", addressOf(node));
        fields.put("page_url", urlOf(node, "/"));
        fields.put("status_url", urlOf(node, "/status"));
        fields.put("servers", node.servers());
        return fields;
    }

    private static String addressOf(LocalNode node) {
        return node.address().map(Endpoint::hostAndPort).orElse("");
    }

    private static String urlOf(LocalNode node, String path) {
        return node.url().map(url -> url + path).orElse("");
    }
}
