package dev.matinee.proxy.server;

import dev.matinee.node.host.ProxyActorClient;
import dev.matinee.node.host.ProxyTopology;
import dev.matinee.node.message.NodeStatus;
import dev.matinee.node.status.HttpPage;
import dev.matinee.node.status.WatchPage;
import dev.matinee.proxy.cache.SliceSource;
import dev.matinee.proxy.disk.DiskCache;
import dev.matinee.proxy.disk.DiskHealth;
import dev.matinee.proxy.upstream.UpstreamClient;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;

/**
 * The proxy's {@code /metrics} and {@code /health} pages, and its watch page. They are served on a separate port,
 * because every path on the clients' port belongs to the origin.
 */
final class ProxyMetrics {
    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final HttpListener clients;
    private final DiskHealth diskHealth;
    private final ProxyActorClient actor;
    private final ProxyTopology topology;

    ProxyMetrics(
            HttpListener clients,
            ProxyCounters clientCounters,
            ProxyCounters peerCounters,
            UpstreamClient upstream,
            DiskCache disk,
            ProxyActorClient actor,
            ProxyTopology topology) {
        this.clients = clients;
        this.diskHealth = disk.health();
        this.actor = actor;
        this.topology = topology;
        for (CacheStatus status : CacheStatus.values()) {
            FunctionCounter.builder("matinee.responses", clientCounters, counters -> counters.responses(status))
                    .tag("result", status.label())
                    .register(registry);
        }
        for (SliceSource.Kind source : SliceSource.Kind.values()) {
            FunctionCounter.builder("matinee.sent.bytes", clientCounters, counters -> counters.sentBytes(source))
                    .tag("source", source.name().toLowerCase(Locale.ROOT))
                    .register(registry);
        }
        counter("matinee.collapsed.bytes", clientCounters, ProxyCounters::collapsedBytes);
        counter("matinee.lent.bytes", peerCounters, ProxyCounters::totalSentBytes);
        counter("matinee.responses.aborted", clientCounters, ProxyCounters::abortedResponses);
        counter("matinee.origin.requests", upstream, UpstreamClient::originRequests);
        counter("matinee.peer.failures", upstream, UpstreamClient::peerFailures);
        counter("matinee.slices.damaged", disk, DiskCache::damagedSlices);
        counter("matinee.disk.write.failures", diskHealth, DiskHealth::failures);
        counter("matinee.messages.sent", actor, ProxyActorClient::messagesSent);
        Gauge.builder("matinee.stored.bytes", disk, DiskCache::usedBytes).register(registry);
        Gauge.builder("matinee.peers.up", actor, ProxyActorClient::peersUp).register(registry);
        Gauge.builder("matinee.connections", clients, HttpListener::connections).register(registry);
        new JvmMemoryMetrics().bindTo(registry);
    }

    private <T> void counter(String name, T source, ToDoubleFunction<T> count) {
        FunctionCounter.builder(name, source, count).register(registry);
    }

    /** Returns the page for a request path. */
    HttpPage at(String path) {
        return switch (path) {
            case "/health" -> health();
            case "/cluster" -> cluster();
            case "/metrics" -> HttpPage.metrics(registry.scrape());
            default -> WatchPage.fileAt(path).orElse(HttpPage.text(404, "there are /, /cluster, /health and /metrics"));
        };
    }

    /** A proxy with a full disk still serves, so a load balancer must not take it out. */
    private HttpPage health() {
        return clients.isStopping()
                ? HttpPage.text(503, "stopping")
                : HttpPage.text(
                        200,
                        diskHealth
                                .problem()
                                .map(problem -> "up, but " + problem)
                                .orElse("up"));
    }

    private HttpPage cluster() {
        List<NodeStatus.Member> members = new ArrayList<>();
        Map<String, List<NodeStatus.Load>> loads = new TreeMap<>();
        for (int proxy = 0; proxy < topology.addresses().size(); proxy++) {
            Optional<NodeStatus.Load> load = actor.loadOf(proxy);
            members.add(new NodeStatus.Member(addressOf(proxy), load.isPresent() ? "up" : "down", load.isPresent()));
            loads.put(addressOf(proxy), load.stream().toList());
        }
        return WatchPage.data(addressOf(topology.self()), members, loads);
    }

    /** A proxy without peers has no port for them. */
    private String addressOf(int proxy) {
        return topology.addresses().size() == 1
                ? topology.endpoint().host()
                : topology.addresses().get(proxy);
    }
}
