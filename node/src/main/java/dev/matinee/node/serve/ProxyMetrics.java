package dev.matinee.node.serve;

import dev.matinee.node.ProxyHost;
import dev.matinee.node.disk.DiskCache;
import dev.matinee.node.status.Page;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.Locale;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.ToDoubleFunction;

/** A serving proxy's own pages. They have a port to themselves, as every path of the other is the origin's. */
final class ProxyMetrics {
    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final Port clients;

    ProxyMetrics(Depot depot, Port clients, Port peers) {
        this.clients = clients;
        Counts counts = depot.counts();
        counts.responses.forEach((result, count) -> FunctionCounter.builder("matinee.responses", count, LongAdder::sum)
                .tag("result", result)
                .register(registry));
        counts.bytesSent.forEach((source, count) -> FunctionCounter.builder("matinee.sent.bytes", count, LongAdder::sum)
                .tag("source", source.name().toLowerCase(Locale.ROOT))
                .register(registry));
        counter(
                "matinee.lent.bytes",
                peers.counts(),
                lent -> lent.bytesSent.values().stream()
                        .mapToLong(LongAdder::sum)
                        .sum());
        counter("matinee.responses.aborted", counts.aborted, LongAdder::sum);
        counter("matinee.origin.requests", counts.originRequests, LongAdder::sum);
        counter("matinee.peer.failures", counts.peerFailures, LongAdder::sum);
        counter("matinee.slices.damaged", depot.disk(), DiskCache::damagedSlices);
        counter("matinee.messages.sent", depot.proxy(), ProxyHost::messages);
        Gauge.builder("matinee.stored.bytes", depot.disk(), DiskCache::usedBytes)
                .register(registry);
        Gauge.builder("matinee.peers.up", depot.proxy(), ProxyHost::peersUp).register(registry);
        Gauge.builder("matinee.connections", clients, Port::connections).register(registry);
        new JvmMemoryMetrics().bindTo(registry);
    }

    private <T> void counter(String name, T source, ToDoubleFunction<T> count) {
        FunctionCounter.builder(name, source, count).register(registry);
    }

    Page at(String path) {
        return switch (path) {
            case "/health" -> clients.isStopping() ? Page.text(503, "stopping") : Page.text(200, "up");
            case "/metrics" -> Page.metrics(registry.scrape());
            default -> Page.text(404, "there are /health and /metrics");
        };
    }
}
