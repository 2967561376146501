package dev.matinee.core.classic;

import dev.matinee.core.store.Holding;
import dev.matinee.core.store.StoreContext;
import it.unimi.dsi.fastutil.longs.Long2LongLinkedOpenHashMap;
import java.util.List;

/** Evicts the video that was used longest ago. */
public final class LruStore extends EvictingStore {
    /** Sizes by video, least recently used first. */
    private final Long2LongLinkedOpenHashMap sizes = new Long2LongLinkedOpenHashMap();

    public LruStore(StoreContext context) {
        super(context);
    }

    @Override
    public long bytesOf(long video) {
        return sizes.get(video);
    }

    @Override
    boolean touch(long video) {
        return sizes.getAndMoveToLast(video) > 0;
    }

    @Override
    void add(long video, long bytes) {
        sizes.put(video, bytes);
    }

    @Override
    Holding removeVictim() {
        return new Holding(sizes.firstLongKey(), sizes.removeFirstLong());
    }

    @Override
    public List<Holding> holdings() {
        return Holding.listOf(sizes);
    }
}
