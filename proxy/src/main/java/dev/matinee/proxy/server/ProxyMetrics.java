package dev.matinee.proxy.server;

import dev.matinee.node.host.ProxyActorClient;
import dev.matinee.node.status.HttpPage;
import dev.matinee.proxy.cache.SliceSource;
import dev.matinee.proxy.disk.DiskCache;
import dev.matinee.proxy.upstream.UpstreamClient;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.Locale;
import java.util.function.ToDoubleFunction;

/**
 * The proxy's {@code /metrics} and {@code /health} pages. They are served on a separate port, because every path on the
 * clients' port belongs to the origin.
 */
final class ProxyMetrics {
    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final HttpListener clients;

    ProxyMetrics(
            HttpListener clients,
            ProxyCounters clientCounters,
            ProxyCounters peerCounters,
            UpstreamClient upstream,
            DiskCache disk,
            ProxyActorClient actor) {
        this.clients = clients;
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
            case "/health" -> clients.isStopping() ? HttpPage.text(503, "stopping") : HttpPage.text(200, "up");
            case "/metrics" -> HttpPage.metrics(registry.scrape());
            default -> HttpPage.text(404, "there are /health and /metrics");
        };
    }
}
