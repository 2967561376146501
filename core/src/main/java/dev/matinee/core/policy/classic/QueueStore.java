package dev.matinee.core.policy.classic;

import dev.matinee.core.store.Holding;
import dev.matinee.core.store.RestorableStore;
import dev.matinee.core.store.Store;
import dev.matinee.core.store.StoreContext;
import dev.matinee.core.store.StoreEntry;
import java.util.List;

/**
 * LRU and FIFO. Both evict from the front of a queue and insert at its back. LRU also moves a video to the back on a
 * hit.
 */
public final class QueueStore extends EvictingStore implements RestorableStore {
    private final VideoQueue queue = new VideoQueue();
    private final boolean moveOnHit;

    private QueueStore(StoreContext context, boolean moveOnHit) {
        super(context);
        this.moveOnHit = moveOnHit;
    }

    public static Store lru(StoreContext context) {
        return new QueueStore(context, true);
    }

    public static Store fifo(StoreContext context) {
        return new QueueStore(context, false);
    }

    @Override
    public long bytesOf(long video) {
        return queue.bytesOf(video);
    }

    @Override
    boolean recordRequest(long video) {
        return moveOnHit ? queue.moveToEnd(video) : queue.bytesOf(video) > 0;
    }

    @Override
    void add(long video, long bytes) {
        queue.add(video, bytes);
    }

    @Override
    Holding removeVictim() {
        return queue.removeOldest();
    }

    @Override
    public List<Holding> holdings() {
        return queue.holdings();
    }

    @Override
    void saveTo(List<StoreEntry> entries) {
        VideoQueue.saveTo(entries, queue);
    }

    @Override
    void restoreVideos(List<StoreEntry> entries) {
        VideoQueue.restore(entries, queue);
    }
}
