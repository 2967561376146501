package dev.matinee.core.policy;

import dev.matinee.core.policy.adaptive.AdaptiveLfuStore;
import dev.matinee.core.policy.classic.BeladyStore;
import dev.matinee.core.policy.classic.ClassicStores;
import dev.matinee.core.policy.classic.GdsfStore;
import dev.matinee.core.policy.classic.LfuStore;
import dev.matinee.core.policy.classic.QueueStore;
import dev.matinee.core.policy.classic.S3FifoStore;
import dev.matinee.core.policy.classic.SieveStore;
import dev.matinee.core.policy.classic.SizeStore;
import dev.matinee.core.policy.classic.TinyLfuStore;
import dev.matinee.core.policy.diskarray.DiskArrayPolicy;
import dev.matinee.core.policy.segment.SegmentPolicy;
import dev.matinee.core.policy.twophase.TwoPhasePolicy;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.store.Access;
import dev.matinee.core.store.StoreEntry;
import dev.matinee.core.store.StorePolicy;
import dev.matinee.core.store.StorePolicyResolver;
import dev.matinee.core.store.StoreProvider;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Maps every value of {@code store.policy} to the function that configures that policy. A new built-in store needs one
 * line here. A store from another jar is found through its {@link StoreProvider}.
 */
public final class StorePolicyRegistry implements StorePolicyResolver {
    /** Every {@link StoreEntry} of a built-in store, and the records inside them apart from {@code Video}. */
    public static final List<Class<?>> SAVED_TYPES = Stream.of(
                    ClassicStores.SAVED_TYPES,
                    TwoPhasePolicy.SAVED_TYPES,
                    SegmentPolicy.SAVED_TYPES,
                    DiskArrayPolicy.SAVED_TYPES,
                    AdaptiveLfuStore.SAVED_TYPES,
                    List.<Class<?>>of(Access.class))
            .flatMap(List::stream)
            .toList();

    private static final Map<String, Function<Settings, StorePolicy>> BUILT_IN = Map.ofEntries(
            Map.entry("two-phase", TwoPhasePolicy::read),
            Map.entry("lru", settings -> QueueStore::lru),
            Map.entry("fifo", settings -> QueueStore::fifo),
            Map.entry("lfu", settings -> LfuStore::new),
            Map.entry("gdsf", settings -> GdsfStore::new),
            Map.entry("sieve", settings -> SieveStore::new),
            Map.entry("s3-fifo", settings -> S3FifoStore::new),
            Map.entry("w-tinylfu", settings -> TinyLfuStore::new),
            Map.entry("adaptive-lfu", settings -> AdaptiveLfuStore::new),
            Map.entry("belady", settings -> BeladyStore.POLICY),
            Map.entry("size-max", settings -> SizeStore::evictingLargest),
            Map.entry("size-min", settings -> SizeStore::evictingSmallest),
            Map.entry("virtual", SegmentPolicy::virtual),
            Map.entry("time-popularity", SegmentPolicy::timePopularity),
            Map.entry("distance", SegmentPolicy::distance),
            Map.entry("segment-lru", SegmentPolicy::lru),
            Map.entry("segment-lfu", SegmentPolicy::lfu),
            Map.entry("prefix", SegmentPolicy::prefix),
            Map.entry("disk-array", DiskArrayPolicy::new));

    @Override
    public StorePolicy resolve(Settings settings) {
        return settings.get("store.policy").asChoice(all()).apply(settings);
    }

    public static SortedSet<String> names() {
        return new TreeSet<>(all().keySet());
    }

    private static Map<String, Function<Settings, StorePolicy>> all() {
        return ExtensionLoader.withProviders(
                BUILT_IN, StoreProvider.class, StoreProvider::name, provider -> provider::read);
    }
}
