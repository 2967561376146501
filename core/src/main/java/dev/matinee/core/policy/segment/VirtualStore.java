package dev.matinee.core.policy.segment;

import dev.matinee.core.policy.segment.VirtualMemoryArea.BufferedRange;
import dev.matinee.core.store.Access;
import dev.matinee.core.store.StoreContext;
import dev.matinee.core.store.StoreEntry;
import java.util.List;
import java.util.Optional;

/**
 * Virtual caching, from Lee and Park, "Video Proxy Server Management Policy using Virtual Caching Technique".
 *
 * <p>Missed segments are buffered in a {@link VirtualMemoryArea}, and are promoted to storage only when another viewer
 * uses them there. Storage evicts from the video with the fewest requests in a sliding window. A video that is less
 * popular than the latest victim bypasses storage, and segments that nobody has used for a whole window expire.
 *
 * <p>The paper leaves these points open, and we decide them as follows:
 *
 * <ul>
 *   <li>The memory area is part of the store's capacity.
 *   <li>A video's mean interval between requests is the window divided by its requests in the window.
 *   <li>A video that fits in free storage is never bypassed.
 *   <li>No video evicts a more popular one.
 * </ul>
 */
final class VirtualStore extends SegmentStore {
    /** How long the memory area keeps a missed segment. The paper can be read in both ways. */
    enum Keep {
        /**
         * For a time d, if its viewer started d after the viewer ahead. At most d of playing time is buffered, and
         * nothing if there is no viewer ahead.
         */
        GAP,
        /** Until its space is needed. */
        ALWAYS
    }

    record Tuning(long windowMicros, double memoryShare, Keep keep) {
        long memoryBytes(StoreContext context) {
            return Math.min(context.capacityBytes(), (long) (context.capacityBytes() * memoryShare));
        }
    }

    private final Tuning tuning;
    private final VirtualMemoryArea memory;
    private final EvictionQueue evictionQueue = new EvictionQueue(storage);
    private final SegmentRecency recency = new SegmentRecency(storage);
    private final ActiveViewers viewers = new ActiveViewers();
    private final RecentRequests popularity;

    VirtualStore(Segmentation segmentation, StoreContext context, Tuning tuning) {
        super(segmentation, context, context.capacityBytes() - tuning.memoryBytes(context));
        this.tuning = tuning;
        this.memory = new VirtualMemoryArea(segmentation, context.meters(), tuning.memoryBytes(context));
        this.popularity = new RecentRequests(tuning.windowMicros(), evictionQueue);
    }

    @Override
    public long request(Access access) {
        long video = access.video().id();
        expire(access.atMicros());
        long requests = popularity.recordRequest(access);
        long stored = storedBytesFor(access);
        // A buffered range is useless if storage has since lost the segments before it.
        Optional<BufferedRange> buffered =
                memory.take(video, access.atMicros()).filter(range -> range.fromByte() <= bytesOf(video));
        long served = buffered.map(range -> Math.min(access.wantedBytes(), range.reachOf(access)))
                .filter(reach -> reach > stored)
                .orElse(stored);
        promote(video, segmentation.ceiling(access.video(), served), requests);
        recency.recordUse(video, Math.min(bytesOf(video), segmentation.endOf(access)), access.atMicros());
        buffered.filter(range -> served > Math.max(range.keptToByte(), bytesOf(video)))
                .ifPresent(range -> memory.reserveGap(range, access, served));
        keepInMemory(access, requests);
        return served;
    }

    /**
     * Stores the video up to {@code endByte}, unless that needs an eviction and the video is less popular than the
     * latest victim.
     */
    private void promote(long video, long endByte, long requests) {
        boolean bypass = storage.shortfall(video, endByte) > 0
                && evictionQueue.lastVictim().stream().anyMatch(victim -> requests < popularity.countOf(victim));
        evictionQueue.store(video, bypass ? 0 : endByte, (double) requests);
    }

    /** Buffers the segments that this viewer plays beyond the stored prefix. */
    private void keepInMemory(Access access, long requests) {
        long from = bytesOf(access.video().id());
        long to = segmentation.endOf(access);
        long expiryMicros = Long.MAX_VALUE;
        if (tuning.keep() == Keep.GAP) {
            Access leader = viewers.addAndFindLeader(access).orElse(access);
            to = Math.min(to, segmentation.ceiling(access.video(), from + access.bytesBehind(leader)));
            // If this viewer started d after its leader, the range is kept for a further d.
            expiryMicros = 2 * access.atMicros() - leader.atMicros();
        }
        memory.add(new BufferedRange(
                access, from, to, access.atMicros() + tuning.windowMicros() / requests, expiryMicros));
    }

    @Override
    public long lend(Access access) {
        expire(access.atMicros());
        return storedBytesFor(access);
    }

    private void expire(long nowMicros) {
        while (!recency.isEmpty() && recency.oldestUseMicros() <= nowMicros - tuning.windowMicros()) {
            storage.expire(recency.oldestVideo(), recency.oldestRangeStart());
        }
    }

    @Override
    void saveHistory(List<StoreEntry> entries) {
        memory.saveTo(entries);
        evictionQueue.saveTo(entries);
        recency.saveTo(entries);
        viewers.saveTo(entries);
        popularity.saveTo(entries);
    }

    @Override
    void restoreHistory(List<StoreEntry> entries) {
        memory.restore(entries);
        evictionQueue.restore(entries);
        recency.restore(entries);
        viewers.restore(entries);
        popularity.restore(entries);
    }
}
