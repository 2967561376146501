package dev.matinee.core.policy.classic;

import dev.matinee.core.store.Holding;
import dev.matinee.core.store.RestorableStore;
import dev.matinee.core.store.StoreContext;
import dev.matinee.core.store.StoreEntry;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.List;

/**
 * S3-FIFO, from Yang et al., "FIFO Queues are All You Need for Cache Eviction". It uses three FIFO queues, sized in
 * bytes.
 *
 * <p>A new video enters the small queue, whose share is a tenth of the capacity. When it reaches the front, it moves to
 * the main queue if it has had two hits. Otherwise it is evicted, and its id is remembered in the ghost queue. A missed
 * video that is in the ghost queue goes straight to the main queue. The main queue reinserts a video once for each hit,
 * with at most three hits counted at a time, and evicts it when none is left.
 */
public final class S3FifoStore extends EvictingStore implements RestorableStore {
    private static final int HITS_TO_PROMOTE = 2;
    private static final int MAX_HITS = 3;

    private final long mainCapacityBytes;
    private final VideoQueue small = new VideoQueue();
    private final VideoQueue main = new VideoQueue();
    private final VideoQueue ghosts = new VideoQueue();

    /** The hit count of each cached video. A look-up gives -1 for a video that is not cached. */
    private final Long2IntOpenHashMap hits = new Long2IntOpenHashMap();

    /**
     * Whether the latest miss was in the ghost queue. It is noted before the evictions, which could push the ghost out.
     */
    private boolean missWasGhost;

    public S3FifoStore(StoreContext context) {
        super(context);
        this.mainCapacityBytes = context.capacityBytes() - context.capacityBytes() / 10;
        hits.defaultReturnValue(-1);
    }

    @Override
    public long bytesOf(long video) {
        return small.bytesOf(video) + main.bytesOf(video);
    }

    @Override
    boolean recordRequest(long video) {
        int before = hits.get(video);
        if (before < 0) {
            missWasGhost = ghosts.remove(video) > 0;
        } else if (before < MAX_HITS) {
            hits.put(video, before + 1);
        }
        return before >= 0;
    }

    @Override
    void add(long video, long bytes) {
        (missWasGhost ? main : small).add(video, bytes);
        hits.put(video, 0);
    }

    @Override
    Holding removeVictim() {

        boolean fromSmall = main.bytes() <= mainCapacityBytes;
        while (fromSmall && !small.isEmpty()) {
            Holding oldest = small.removeOldest();
            if (hits.remove(oldest.video()) < HITS_TO_PROMOTE) {
                addGhost(oldest);
                return oldest;
            }
            main.add(oldest);
            hits.put(oldest.video(), 0);
        }
        // addTo returns the count before the decrement.
        while (hits.addTo(main.oldest(), -1) > 0) {
            main.moveToEnd(main.oldest());
        }
        hits.remove(main.oldest());
        return main.removeOldest();
    }

    private void addGhost(Holding evicted) {
        ghosts.add(evicted);
        while (ghosts.bytes() > mainCapacityBytes) {
            ghosts.removeOldest();
        }
    }

    @Override
    public List<Holding> holdings() {
        return VideoQueue.holdings(small, main);
    }

    @Override
    void saveTo(List<StoreEntry> entries) {
        VideoQueue.saveTo(entries, small, main, ghosts);
        holdings().forEach(held -> entries.add(new UseCount(held.video(), hits.get(held.video()))));
    }

    @Override
    void restoreVideos(List<StoreEntry> entries) {
        VideoQueue.restore(entries, small, main, ghosts);
        StoreEntry.select(entries, UseCount.class).forEach(saved -> hits.put(saved.video(), (int) saved.uses()));
    }
}
