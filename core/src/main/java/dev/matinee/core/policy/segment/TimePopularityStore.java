package dev.matinee.core.policy.segment;

import dev.matinee.core.store.Access;
import dev.matinee.core.store.StoreContext;
import dev.matinee.core.store.StoreEntry;
import java.util.List;

/**
 * Time Popularity, one of the baselines of Lee and Park. It admits missed segments, and evicts from the end of the
 * video with the fewest requests in a sliding window. Among equals it evicts from the least recently used. If the
 * requested video is itself the least popular, it gets only the free space.
 */
final class TimePopularityStore extends SegmentStore {
    private final EvictionQueue evictionQueue = new EvictionQueue(storage);
    private final RecentRequests popularity;

    TimePopularityStore(Segmentation segmentation, StoreContext context, long windowMicros) {
        super(segmentation, context, context.capacityBytes());
        this.popularity = new RecentRequests(windowMicros, evictionQueue);
    }

    @Override
    public long request(Access access) {
        long served = storedBytesFor(access);
        evictionQueue.store(access.video().id(), segmentation.endOf(access), (double) popularity.recordRequest(access));
        return served;
    }

    @Override
    void saveHistory(List<StoreEntry> entries) {
        evictionQueue.saveTo(entries);
        popularity.saveTo(entries);
    }

    @Override
    void restoreHistory(List<StoreEntry> entries) {
        evictionQueue.restore(entries);
        popularity.restore(entries);
    }
}
