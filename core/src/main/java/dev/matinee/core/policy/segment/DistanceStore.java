package dev.matinee.core.policy.segment;

import dev.matinee.core.measure.Gauge;
import dev.matinee.core.store.Access;
import dev.matinee.core.store.StoreContext;
import dev.matinee.core.store.StoreEntry;
import it.unimi.dsi.fastutil.longs.Long2LongMap;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import java.util.List;

/**
 * Distance caching, one of the baselines of Lee and Park. When two viewers play the same video, the store keeps what
 * the leader has played until the follower reaches it. The follower still misses the beginning, which the leader played
 * before the follower arrived.
 *
 * <p>Gaps alone use little space. So by default we use the rest to retain videos for future viewers, which plain
 * distance caching does not do. The retained video whose second most recent request is oldest is evicted first, as in
 * LRU-2.
 */
final class DistanceStore extends SegmentStore {
    record LastRequest(long video, long atMicros) implements StoreEntry {}

    private static final Gauge GAP_BYTES = new Gauge("gap_bytes");

    private final StoreContext context;
    private final boolean retains;
    private final EvictionQueue evictionQueue = new EvictionQueue(storage);
    private final ActiveViewers viewers = new ActiveViewers();
    private final IntervalReservations reservations = new IntervalReservations();

    /** When each video was last requested. A look-up gives -1, the lowest priority, for a video that never was. */
    private final Long2LongMap lastRequestMicros = new Long2LongOpenHashMap();

    DistanceStore(Segmentation segmentation, StoreContext context, boolean retains) {
        super(segmentation, context, context.capacityBytes());
        this.context = context;
        this.retains = retains;
        lastRequestMicros.defaultReturnValue(-1);
    }

    @Override
    public long request(Access access) {
        reservations.advanceTo(access.atMicros());
        storage.setReservedBytes(reservations.bytes());
        long stored = storedBytesFor(access);
        if (retains) {
            long video = access.video().id();
            // put returns the time of the previous request, which becomes the video's priority.
            evictionQueue.store(
                    video, segmentation.endOf(access), (double) lastRequestMicros.put(video, access.atMicros()));
        }
        long gapHitBytes = viewers.addAndFindLeader(access)
                .map(leader -> serveFromGap(leader, access, stored))
                .orElse(0L);
        if (stored == 0 && gapHitBytes > 0) {
            context.meters().count(SegmentPolicy.LATE_HITS);
        }
        setGauge();
        return stored + gapHitBytes;
    }

    /**
     * Returns how many bytes the follower gets beyond the stored prefix: those that it wants and the leader has yet to
     * play. Returns zero if these bytes are not retained and there is no room for the gap.
     */
    private long serveFromGap(Access leader, Access follower, long storedBytes) {
        long behind = follower.bytesBehind(leader);
        long from = Math.max(storedBytes, behind);
        long to = Math.min(leader.wantedBytes(), follower.wantedBytes());
        if (to <= from) {
            return 0;
        }
        boolean retained = bytesOf(follower.video().id()) >= to;
        return retained || reserveGap(Math.min(behind, to - from), follower, to) ? to - from : 0;
    }

    /**
     * Reserves space for a gap, and returns whether it fits. A gap is certain to be used, so it may evict any retained
     * video.
     */
    private boolean reserveGap(long bytes, Access follower, long endByte) {
        if (reservations.bytes() + bytes > context.capacityBytes()) {
            return false;
        }
        evictionQueue.makeRoom(() -> bytes - storage.freeBytes(), Double.POSITIVE_INFINITY);
        reservations.reserve(bytes, follower, endByte);
        storage.setReservedBytes(reservations.bytes());
        return true;
    }

    private void setGauge() {
        context.meters().level(GAP_BYTES, reservations.bytes(), context.capacityBytes() - usedBytes());
    }

    @Override
    void saveHistory(List<StoreEntry> entries) {
        evictionQueue.saveTo(entries);
        viewers.saveTo(entries);
        reservations.saveTo(entries);
        for (long video : lastRequestMicros.keySet().longStream().sorted().toArray()) {
            entries.add(new LastRequest(video, lastRequestMicros.get(video)));
        }
    }

    @Override
    void restoreHistory(List<StoreEntry> entries) {
        evictionQueue.restore(entries);
        viewers.restore(entries);
        reservations.restore(entries);
        StoreEntry.select(entries, LastRequest.class)
                .forEach(saved -> lastRequestMicros.put(saved.video(), saved.atMicros()));
        setGauge();
    }
}
