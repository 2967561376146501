package dev.matinee.core.classic;

import dev.matinee.core.store.Holding;
import dev.matinee.core.store.StoreContext;
import java.util.List;

/** Evicts the video that came first. */
public final class FifoStore extends EvictingStore {
    private final VideoQueue queue = new VideoQueue();

    public FifoStore(StoreContext context) {
        super(context);
    }

    @Override
    public long bytesOf(long video) {
        return queue.bytesOf(video);
    }

    @Override
    boolean touch(long video) {
        return queue.bytesOf(video) > 0;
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
}
