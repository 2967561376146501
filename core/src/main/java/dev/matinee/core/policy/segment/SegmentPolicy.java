package dev.matinee.core.policy.segment;

import dev.matinee.core.measure.Counter;
import dev.matinee.core.measure.Measurements;
import dev.matinee.core.measure.Metrics;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;
import dev.matinee.core.store.Store;
import dev.matinee.core.store.StoreContext;
import dev.matinee.core.store.StorePolicy;
import java.util.List;
import java.util.function.BiFunction;

/**
 * Reads the settings of the segment stores, with one factory method for each policy, and reports the metrics that they
 * share.
 */
public final class SegmentPolicy implements StorePolicy {
    /** The records in which the segment stores are saved. */
    public static final List<Class<?>> SAVED_TYPES = List.of(
            PrefixStorage.SavedPrefix.class,
            EvictionQueue.LastVictim.class,
            SegmentRecency.SavedRange.class,
            RecentRequests.RecentRequest.class,
            ActiveViewers.ActiveViewer.class,
            IntervalReservations.Gap.class,
            VirtualMemoryArea.BufferedRange.class,
            DistanceStore.LastRequest.class,
            SegmentLfuStore.StopCount.class);

    static final Counter STORED = new Counter("packets_stored");
    static final Counter REPLACED = new Counter("packets_replaced");
    static final Counter EXPIRED = new Counter("packets_expired");

    /**
     * Counts the hits whose first packets still came from the origin. They do not count towards
     * {@code start_hit_ratio}.
     */
    static final Counter LATE_HITS = new Counter("late_hits");

    private final Segmentation segmentation;
    private final BiFunction<Segmentation, StoreContext, Store> storeFactory;

    private SegmentPolicy(Settings settings, BiFunction<Segmentation, StoreContext, Store> storeFactory) {
        this.segmentation = Segmentation.read(settings);
        this.storeFactory = storeFactory;
    }

    public static StorePolicy virtual(Settings settings) {
        VirtualStore.Tuning tuning = new VirtualStore.Tuning(
                window(settings),
                settings.get("store.virtual.memory-share").asDouble(0, 1),
                settings.get("store.virtual.keep").asChoice(VirtualStore.Keep.class));
        return new SegmentPolicy(settings, (segmentation, context) -> new VirtualStore(segmentation, context, tuning));
    }

    public static StorePolicy timePopularity(Settings settings) {
        long windowMicros = window(settings);
        return new SegmentPolicy(
                settings, (segmentation, context) -> new TimePopularityStore(segmentation, context, windowMicros));
    }

    public static StorePolicy distance(Settings settings) {
        boolean retains = settings.get("store.distance.retain").asBoolean();
        return new SegmentPolicy(
                settings, (segmentation, context) -> new DistanceStore(segmentation, context, retains));
    }

    public static StorePolicy lru(Settings settings) {
        return new SegmentPolicy(settings, SegmentLruStore::new);
    }

    public static StorePolicy lfu(Settings settings) {
        return new SegmentPolicy(settings, SegmentLfuStore::new);
    }

    public static StorePolicy prefix(Settings settings) {
        long minPrefixMicros = settings.get("store.prefix.least").asPositive(Unit.MICROS);
        return new SegmentPolicy(
                settings, (segmentation, context) -> new PrefixStore(segmentation, context, minPrefixMicros));
    }

    private static long window(Settings settings) {
        return settings.get("store.segments.window").asPositive(Unit.MICROS);
    }

    @Override
    public boolean keepsWholeVideos() {
        return false;
    }

    @Override
    public Store create(StoreContext context) {
        return storeFactory.apply(segmentation, context);
    }

    @Override
    public void report(Measurements measurements, Metrics metrics) {
        metrics.putRatio("packet_hit_ratio", (double) segmentation.packetsIn(measurements.cachedBytes()), (double)
                segmentation.packetsIn(measurements.bytesRequested()));
        metrics.putRatio(
                "start_hit_ratio", (double) Math.max(0, measurements.hits() - measurements.total(LATE_HITS)), (double)
                        measurements.requests());
        for (Counter counter : List.of(STORED, REPLACED, EXPIRED)) {
            metrics.putCount(counter.name(), measurements.total(counter));
        }
        metrics.putCount("packets_removed", measurements.total(REPLACED) + measurements.total(EXPIRED));
        metrics.markHeadline(REPLACED.name(), 3);
    }
}
