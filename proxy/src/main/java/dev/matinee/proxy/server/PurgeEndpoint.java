package dev.matinee.proxy.server;

import dev.matinee.node.host.ProxyTopology;
import dev.matinee.node.status.HttpPage;
import dev.matinee.node.status.JsonWriter;
import dev.matinee.node.status.StatusServer;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.transfer.PurgePattern;
import dev.matinee.proxy.cache.CachePurger;
import dev.matinee.proxy.http.CacheRequest;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpRequest;
import java.net.InetAddress;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;

/**
 * Takes {@code PURGE PATH} on the metrics port. With a secret, every such request must give it. Without one, only a
 * client on loopback may purge.
 */
public final class PurgeEndpoint implements StatusServer.Commands {
    /** The request field that says, with {@code true}, that the path is a prefix. */
    public static final String PREFIX_FIELD = "Purge-Prefix";

    /** The status of a purge that some proxy has not confirmed. It is 200 if all have. */
    public static final int UNCONFIRMED = 202;

    /** It is longer than a silent peer takes to be given up. */
    private static final Duration CONFIRMATION_WAIT = Duration.ofSeconds(5);

    private final ProxyTopology topology;
    private final ServeSettings settings;
    private final CachePurger purger;

    PurgeEndpoint(ProxyTopology topology, ServeSettings settings, CachePurger purger) {
        this.topology = topology;
        this.settings = settings;
        this.purger = purger;
    }

    @Override
    public CompletableFuture<HttpPage> answer(HttpRequest request, InetAddress client) {
        if (!request.method().name().equals("PURGE")) {
            return refusal(405, "only GET, HEAD and PURGE are taken here");
        }
        if (!isAllowed(settings.purgeSecret(), request.headers().get(HttpHeaderNames.AUTHORIZATION, ""), client)) {
            return refusal(
                    403,
                    settings.purgeSecret().isPresent()
                            ? "a purge needs this proxy's secret"
                            : "a purge from another machine needs serve.purge-secret-file to be set");
        }
        Optional<CacheRequest> named = CacheRequest.of(request, settings.rules());
        String prefixField = request.headers().get(PREFIX_FIELD, "false");
        if (named.isEmpty() || !prefixField.matches("true|false")) {
            return refusal(400, "expected a path on the origin, and " + PREFIX_FIELD + " as true or false");
        }
        PurgePattern pattern = new PurgePattern(named.get().keyTarget(), prefixField.equals("true"));
        boolean asJson = request.headers().get(HttpHeaderNames.ACCEPT, "").contains("application/json");
        return purger.purge(pattern, CONFIRMATION_WAIT).thenApply(unconfirmed -> report(pattern, unconfirmed, asJson));
    }

    static boolean isAllowed(Optional<String> secret, String authorization, InetAddress client) {
        return secret.map(expected -> MessageDigest.isEqual(
                        ("Bearer " + expected).getBytes(StandardCharsets.UTF_8),
                        authorization.getBytes(StandardCharsets.UTF_8)))
                .orElseGet(client::isLoopbackAddress);
    }

    private static CompletableFuture<HttpPage> refusal(int status, String reason) {
        return CompletableFuture.completedFuture(HttpPage.text(status, reason));
    }

    private HttpPage report(PurgePattern pattern, List<ServerId> unconfirmed, boolean asJson) {
        List<String> confirmedNames = topology.deployment().entrances().stream()
                .filter(proxy -> !unconfirmed.contains(proxy))
                .map(this::nameOf)
                .toList();
        List<String> unconfirmedNames = unconfirmed.stream().map(this::nameOf).toList();
        int status = unconfirmed.isEmpty() ? 200 : UNCONFIRMED;
        if (asJson) {
            return new HttpPage(
                    status,
                    "application/json",
                    JsonWriter.document(new TreeMap<>(Map.of(
                            "path",
                            pattern.path(),
                            "prefix",
                            pattern.isPrefix(),
                            "confirmed",
                            confirmedNames,
                            "unconfirmed",
                            unconfirmedNames))));
        }
        String summary = "purged " + (pattern.isPrefix() ? "everything that starts with " : "") + pattern.path()
                + " on " + confirmedNames.size() + " of " + topology.addresses().size() + " proxies";
        return HttpPage.text(
                status,
                unconfirmed.isEmpty()
                        ? summary
                        : summary + "\nnot confirmed by " + String.join(", ", unconfirmedNames)
                                + "\nEach carries the purge out as soon as it reaches a proxy that knows of it.");
    }

    private String nameOf(ServerId proxy) {
        String name = topology.deployment().nameOf(proxy);
        return topology.addresses().size() == 1
                ? name
                : name + " (" + topology.addresses().get(proxy.index()) + ")";
    }
}
