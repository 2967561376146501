package dev.matinee.protocol.hierarchy;

import dev.matinee.core.catalog.DailyCurve;
import dev.matinee.core.catalog.Video;
import dev.matinee.core.hierarchy.ReplicaStore;
import dev.matinee.core.hierarchy.ResourceKind;
import dev.matinee.core.hierarchy.RevenueFormula;
import dev.matinee.core.hierarchy.ServerResources;
import dev.matinee.core.hierarchy.TreeTopology;
import dev.matinee.core.measure.Counter;
import dev.matinee.core.measure.Measurements;
import dev.matinee.core.measure.Metrics;
import dev.matinee.core.settings.Micros;
import dev.matinee.protocol.server.Context;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** The hierarchy protocol's counters, and the results that are calculated from them. */
final class HierarchyMetrics {
    static final Counter STREAMS = new Counter("streams");
    static final Counter REVISIONS = new Counter("plan_revisions");

    static final Counter UPLOADS_REFUSED = new Counter("uploads_refused");
    private static final Counter WAIT_MICROS = new Counter("wait_micros");

    private HierarchyMetrics() {}

    /**
     * Records that a viewer has started to play this copy. The viewer pays for the whole video at once, and the revenue
     * belongs to the hour of the day in which the viewer asked.
     *
     * @param level the level of the stream's source in the tree, where the root's is 1
     */
    static void recordSale(Context context, Video copy, int level, long askedMicros) {
        context.countAsOf(askedMicros, soldBytes(DailyCurve.hourOf(askedMicros)), copy.sizeBytes());
        context.countAsOf(askedMicros, servedAt(level), 1);
        context.countAsOf(askedMicros, WAIT_MICROS, context.nowMicros() - askedMicros);
    }

    private static Counter soldBytes(int hour) {
        return new Counter("sold_in_" + hour);
    }

    private static Counter servedAt(int level) {
        return new Counter("served_at_" + level);
    }

    static void report(TreeTopology tree, Measurements measurements, Metrics metrics) {
        double[] sold = IntStream.range(0, DailyCurve.HOURS)
                .mapToDouble(hour -> measurements.total(soldBytes(hour)))
                .toArray();
        metrics.putReal("revenue", RevenueFormula.revenueOf(Arrays.stream(sold).sum()));
        metrics.markHeadline("revenue", 2);
        for (int hour = 0; hour < DailyCurve.HOURS; hour++) {
            metrics.putReal(
                    String.format(Locale.ROOT, "revenue_by_hour.%02d", hour), RevenueFormula.revenueOf(sold[hour]));
        }
        metrics.putCount("rejections", measurements.outcomes(HierarchyOutcome.REJECTED.label()));
        double served = 0;
        for (int level = 1; level <= tree.levels(); level++) {
            metrics.putCount("served_by_level." + level, measurements.total(servedAt(level)));
            served += (double) measurements.total(servedAt(level));
        }
        metrics.putRatio("start_wait_mean_s", (double) measurements.total(WAIT_MICROS) / Micros.SECOND, served);
        metrics.putRatio("viewers_per_stream", served, (double) measurements.total(STREAMS));
        Arrays.stream(ResourceKind.values()).forEach(resource -> reportUse(resource, tree, measurements, metrics));
        List.of(REVISIONS, ReplicaStore.REALLOCATIONS, ReplicaStore.REALLOCATED_BYTES, ReplicaStore.PLACED_BYTES)
                .forEach(counter -> metrics.putCount(counter.name(), measurements.total(counter)));
        metrics.putReal("stored_bytes_mean", measurements.mean(ReplicaStore.STORED_BYTES));
    }

    private static void reportUse(
            ResourceKind resource, TreeTopology tree, Measurements measurements, Metrics metrics) {
        for (int server = 0; server < tree.size(); server++) {
            TreeTopology.Vertex vertex = tree.vertex(server);
            if (vertex.limits().resources().containsKey(resource)) {
                metrics.putRatio(
                        resource.label() + "_use." + vertex.name(),
                        measurements.mean(ServerResources.gauge(resource), server),
                        (double) vertex.limits().limitOf(resource));
            }
        }
    }
}
