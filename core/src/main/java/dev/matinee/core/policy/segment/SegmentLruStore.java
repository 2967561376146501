package dev.matinee.core.policy.segment;

import dev.matinee.core.store.Access;
import dev.matinee.core.store.StoreContext;
import dev.matinee.core.store.StoreEntry;
import java.util.List;

/**
 * LRU over segments: admits every missed segment, and evicts the least recently used ones from the end of their video.
 */
final class SegmentLruStore extends SegmentStore {
    private final SegmentRecency recency = new SegmentRecency(storage);

    SegmentLruStore(Segmentation segmentation, StoreContext context) {
        super(segmentation, context, context.capacityBytes());
    }

    @Override
    public long request(Access access) {
        long video = access.video().id();
        long served = storedBytesFor(access);
        long end = segmentation.endOf(access);
        // Mark the cached prefix as used first, so that making room for the rest of the video does not evict it.
        recency.recordUse(video, Math.min(end, bytesOf(video)), access.atMicros());
        while (storage.shortfall(video, end) > 0) {
            storage.evict(recency.oldestVideo(), storage.shortfall(video, end), recency.oldestRangeStart());
        }
        storage.extend(video, end);
        recency.recordUse(video, Math.min(end, bytesOf(video)), access.atMicros());
        return served;
    }

    @Override
    void saveHistory(List<StoreEntry> entries) {
        recency.saveTo(entries);
    }

    @Override
    void restoreHistory(List<StoreEntry> entries) {
        recency.restore(entries);
    }
}
