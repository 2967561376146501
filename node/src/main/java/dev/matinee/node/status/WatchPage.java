package dev.matinee.node.status;

import dev.matinee.node.message.NodeStatus;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * The page on which a cluster is watched, with the files and the data that it loads. Nodes and proxies both have it.
 */
public final class WatchPage {
    private static final String JAVASCRIPT = "text/javascript; charset=utf-8";

    private WatchPage() {}

    /** Returns the page or one of its files, if the path is that of one. */
    public static Optional<HttpPage> fileAt(String path) {
        return Optional.ofNullable(
                switch (path) {
                    case "/" ->
                        new HttpPage(200, "text/html; charset=utf-8", WebAssets.text(WatchPage.class, "cluster.html"));
                    case "/cluster.js" -> new HttpPage(200, JAVASCRIPT, WebAssets.text(WatchPage.class, "cluster.js"));
                    case "/echarts.js" -> new HttpPage(200, JAVASCRIPT, WebAssets.charts());
                    case "/page.css" -> new HttpPage(200, "text/css; charset=utf-8", WebAssets.style());
                    default -> null;
                });
    }

    /**
     * Returns the response for {@code /cluster}, which the page's script polls: every member with the loads of its
     * servers.
     *
     * @param loads by the address of the member
     */
    public static HttpPage data(
            String ownAddress, List<NodeStatus.Member> members, Map<String, List<NodeStatus.Load>> loads) {
        List<Map<String, Object>> described = new ArrayList<>();
        for (NodeStatus.Member member : members) {
            Map<String, Object> fields = JsonWriter.fieldsOf(member);
            fields.put("servers", loads.getOrDefault(member.address(), List.of()));
            described.add(fields);
        }
        return new HttpPage(
                200,
                "application/json",
                JsonWriter.document(new TreeMap<>(Map.of("address", ownAddress, "members", described))));
    }
}
