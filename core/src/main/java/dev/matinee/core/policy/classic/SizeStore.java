package dev.matinee.core.policy.classic;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.store.Holding;
import dev.matinee.core.store.RestorableStore;
import dev.matinee.core.store.Store;
import dev.matinee.core.store.StoreContext;
import dev.matinee.core.store.StoreEntry;
import it.unimi.dsi.fastutil.longs.Long2LongMap;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;

/**
 * Evicts the largest or the smallest video, regardless of requests. These are the Size-max and Size-min baselines of
 * Wang, Lin, Huang and Chen, "An Effective Data Replacement Scheme within Video Proxy for VOD System".
 *
 * <p>The paper does not say how to break ties, and on a trace with few distinct sizes they decide a tenth of the
 * misses. We evict the newest video first, which is closest to what libCacheSim's heap does.
 */
public final class SizeStore extends EvictingStore implements RestorableStore {
    record SavedVideo(long video, long bytes) implements StoreEntry {}

    private record Stored(Holding holding, long arrival) {}

    private static final Comparator<Stored> SMALLEST_FIRST =
            Comparator.comparingLong(stored -> stored.holding().bytes());

    private final Long2LongMap sizes = new Long2LongOpenHashMap();
    private final NavigableSet<Stored> victimsFirst;
    private long arrivals;

    private SizeStore(StoreContext context, Comparator<Stored> order) {
        super(context);
        this.victimsFirst = new TreeSet<>(order.thenComparing(Stored::arrival, Comparator.reverseOrder()));
    }

    public static Store evictingLargest(StoreContext context) {
        return new SizeStore(context, SMALLEST_FIRST.reversed());
    }

    public static Store evictingSmallest(StoreContext context) {
        return new SizeStore(context, SMALLEST_FIRST);
    }

    @Override
    public long bytesOf(long video) {
        return sizes.get(video);
    }

    @Override
    boolean recordRequest(long video) {
        return sizes.containsKey(video);
    }

    @Override
    void add(long video, long bytes) {
        sizes.put(video, bytes);
        victimsFirst.add(new Stored(new Holding(video, bytes), arrivals++));
    }

    @Override
    Holding removeVictim() {
        Holding victim = requireNonNull(victimsFirst.pollFirst()).holding();
        sizes.remove(victim.video());
        return victim;
    }

    @Override
    public List<Holding> holdings() {
        return victimsFirst.stream().map(Stored::holding).toList();
    }

    @Override
    void saveTo(List<StoreEntry> entries) {
        // The last victim comes first, so that videos of equal size are restored in their order of arrival.
        for (Stored stored : victimsFirst.descendingSet()) {
            entries.add(
                    new SavedVideo(stored.holding().video(), stored.holding().bytes()));
        }
    }

    @Override
    void restoreVideos(List<StoreEntry> entries) {
        StoreEntry.select(entries, SavedVideo.class).forEach(saved -> add(saved.video(), saved.bytes()));
    }
}
