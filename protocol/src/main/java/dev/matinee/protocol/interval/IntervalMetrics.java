package dev.matinee.protocol.interval;

import dev.matinee.core.measure.Counter;
import dev.matinee.core.measure.Gauge;
import dev.matinee.core.measure.Measurements;
import dev.matinee.core.measure.Metrics;
import dev.matinee.core.settings.Micros;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.ServerId;
import it.unimi.dsi.fastutil.objects.Object2LongOpenHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The interval protocol's measurements. An instance keeps one primary's gauges of its playing streams, and
 * {@link #report} turns the measurements of all servers into results.
 *
 * <p>A stream is counted by its primary, not by the host that holds its interval. An interval whose release was lost
 * still takes up memory, but no stream reads from it, so it must not count as a cached stream.
 */
final class IntervalMetrics {
    static final Counter FORWARDS = new Counter("forwards");
    static final Counter EVICTIONS = new Counter("evictions");
    static final Gauge INTERVAL_BYTES = new Gauge("interval_bytes");
    static final Gauge DISK_BANDWIDTH = new Gauge("disk_bandwidth");

    private static final Gauge CACHED_STREAMS = new Gauge("cached_streams");
    private static final Gauge DISK_STREAMS = new Gauge("disk_streams");
    private static final Gauge BITS_BETWEEN_HOSTS = new Gauge("bits_between_hosts");

    /**
     * What one playing stream adds to the gauges.
     *
     * @param holder the host that holds the stream's interval, or empty if the stream reads from the disk
     * @param bitsBetweenHosts the stream's bit rate if its interval is filled from another host, and otherwise zero
     */
    record Contribution(Optional<ServerId> holder, long bitsBetweenHosts) {}

    private final Context context;

    private final List<Gauge> cachedStreamGauges;
    private final Object2LongOpenHashMap<Gauge> totals = new Object2LongOpenHashMap<>();

    IntervalMetrics(Context context, List<Gauge> cachedStreamGauges) {
        this.context = context;

        this.cachedStreamGauges = cachedStreamGauges;
    }

    /** Updates the gauges after a stream has started, ended, or changed its source or its feed. */
    void update(StreamState stream) {
        Contribution current = stream.source == null ? null : contributionOf(stream, stream.source.holder());
        Contribution previous = stream.contribution;
        stream.contribution = current;
        if (!Objects.equals(current, previous)) {
            add(previous, -1);
            add(current, 1);
        }
    }

    private static Contribution contributionOf(StreamState stream, Optional<ServerId> holder) {
        return new Contribution(holder, stream.feed != null ? stream.bitsPerSecond() : 0);
    }

    private void add(@Nullable Contribution contribution, long sign) {
        if (contribution == null) {
            return;
        }
        add(contribution.holder().isPresent() ? CACHED_STREAMS : DISK_STREAMS, sign);
        contribution.holder().ifPresent(holder -> add(cachedStreamGauges.get(holder.index()), sign));
        if (contribution.bitsBetweenHosts() > 0) {
            add(BITS_BETWEEN_HOSTS, sign * contribution.bitsBetweenHosts());
        }
    }

    private void add(Gauge gauge, long amount) {
        long total = totals.addTo(gauge, amount) + amount;
        if (total == 0) {
            totals.removeLong(gauge);
        }
        context.level(gauge, total);
    }

    static Gauge cachedStreamsGauge(int host) {
        return new Gauge("cached_at_" + host);
    }

    static void report(List<String> hosts, Measurements measurements, Metrics metrics) {
        double cached = measurements.mean(CACHED_STREAMS);
        double playing = cached + measurements.mean(DISK_STREAMS);
        double seconds = (double) measurements.lengthMicros() / Micros.SECOND;
        metrics.putReal("streams_mean", playing);
        metrics.putReal("cached_streams_mean", cached);
        metrics.markHeadline("cached_streams_mean", 1);
        for (int host = 0; host < hosts.size(); host++) {
            metrics.putReal("cached_streams_by_host." + hosts.get(host), measurements.mean(cachedStreamsGauge(host)));
        }
        metrics.putRatio("stream_hit_ratio", cached, playing);
        metrics.putReal("disk_streams_mean", measurements.mean(DISK_STREAMS));
        metrics.putCount("disk_streams_peak", measurements.peak(DISK_STREAMS));
        metrics.putCount("refusals", measurements.outcomes(IntervalOutcome.REFUSED.label()));
        metrics.putRatio(
                "forwards_per_request", (double) measurements.total(FORWARDS), (double) measurements.requests());
        metrics.putCount("evictions", measurements.total(EVICTIONS));
        metrics.putReal("interval_bytes_mean", measurements.mean(INTERVAL_BYTES));
        double bitsBetweenHosts = measurements.mean(BITS_BETWEEN_HOSTS) * seconds;
        metrics.putCount("bytes_between_hosts", Math.round(bitsBetweenHosts / Byte.SIZE));
    }
}
