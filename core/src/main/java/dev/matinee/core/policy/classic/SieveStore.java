package dev.matinee.core.policy.classic;

import dev.matinee.core.store.Holding;
import dev.matinee.core.store.RestorableStore;
import dev.matinee.core.store.StoreContext;
import dev.matinee.core.store.StoreEntry;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.List;

/**
 * SIEVE, from Zhang et al., "SIEVE is Simpler than LRU: an Efficient Turn-Key Eviction Algorithm for Web Caches".
 *
 * <p>Videos stay in insertion order, and a hit only marks a video as visited. To evict, a hand moves from older videos
 * to newer ones, clears each mark that it passes, and evicts the first unmarked video. After the newest video it wraps
 * around.
 *
 * <p>The paper's list with a pointer is represented here as two queues, with the hand at the boundary between them.
 */
public final class SieveStore extends EvictingStore implements RestorableStore {
    private final LongSet visited = new LongOpenHashSet();
    private VideoQueue behindHand = new VideoQueue();
    private VideoQueue aheadOfHand = new VideoQueue();

    public SieveStore(StoreContext context) {
        super(context);
    }

    @Override
    public long bytesOf(long video) {
        return behindHand.bytesOf(video) + aheadOfHand.bytesOf(video);
    }

    @Override
    boolean recordRequest(long video) {
        if (visited.contains(video)) {
            return true;
        }
        return bytesOf(video) > 0 && visited.add(video);
    }

    @Override
    void add(long video, long bytes) {
        aheadOfHand.add(video, bytes);
    }

    @Override
    Holding removeVictim() {
        while (true) {
            Holding next = aheadOfHand.removeOldest();
            boolean stays = visited.remove(next.video());
            if (stays) {
                behindHand.add(next);
            }
            // The hand has passed the newest video, so it wraps around to the oldest.
            if (aheadOfHand.isEmpty()) {
                VideoQueue empty = aheadOfHand;
                aheadOfHand = behindHand;
                behindHand = empty;
            }
            if (!stays) {
                return next;
            }
        }
    }

    @Override
    public List<Holding> holdings() {
        return VideoQueue.holdings(behindHand, aheadOfHand);
    }

    @Override
    void saveTo(List<StoreEntry> entries) {
        VideoQueue.saveTo(entries, behindHand, aheadOfHand);
        // A mark is a use count that stops at one.
        visited.longStream().sorted().forEachOrdered(video -> entries.add(new UseCount(video, 1)));
    }

    @Override
    void restoreVideos(List<StoreEntry> entries) {
        VideoQueue.restore(entries, behindHand, aheadOfHand);
        StoreEntry.select(entries, UseCount.class).forEach(saved -> visited.add(saved.video()));
    }
}
