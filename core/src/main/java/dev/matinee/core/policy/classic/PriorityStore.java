package dev.matinee.core.policy.classic;

import dev.matinee.core.store.Holding;
import dev.matinee.core.store.StoreContext;
import dev.matinee.core.store.StoreEntry;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import java.util.List;

/**
 * The base of the policies that compute a priority for a video at each request, and evict the video with the lowest.
 * Among equal priorities, the least recently used video is evicted.
 */
abstract class PriorityStore extends EvictingStore {
    record LastVictimPriority(double priority) implements StoreEntry {}

    private final VideoQueue sizes = new VideoQueue();
    private final Long2LongOpenHashMap uses = new Long2LongOpenHashMap();
    private final VideoHeap lowestFirst = new VideoHeap();
    private double lastVictimPriority;

    PriorityStore(StoreContext context) {
        super(context);
    }

    /**
     * Returns the priority of a video that has just been requested.
     *
     * @param uses the requests for the video since it was admitted, including the one that admitted it
     */
    abstract double priority(long uses, long bytes);

    /** Returns the priority that the latest victim had, or zero before the first eviction. */
    final double lastVictimPriority() {
        return lastVictimPriority;
    }

    @Override
    public final long bytesOf(long video) {
        return sizes.bytesOf(video);
    }

    @Override
    final boolean recordRequest(long video) {
        long bytes = sizes.bytesOf(video);
        if (bytes > 0) {
            lowestFirst.put(video, priority(uses.addTo(video, 1) + 1, bytes));
        }
        return bytes > 0;
    }

    @Override
    final void add(long video, long bytes) {
        sizes.add(video, bytes);
        recordRequest(video);
    }

    @Override
    final Holding removeVictim() {
        long video = lowestFirst.lowest();
        lastVictimPriority = lowestFirst.lowestPriority();
        lowestFirst.remove(video);
        uses.remove(video);
        return new Holding(video, sizes.remove(video));
    }

    @Override
    public final List<Holding> holdings() {
        return sizes.holdings();
    }

    @Override
    final void saveTo(List<StoreEntry> entries) {
        VideoQueue.saveTo(entries, sizes);
        holdings().forEach(held -> entries.add(new UseCount(held.video(), uses.get(held.video()))));
        lowestFirst.saveTo(entries);
        entries.add(new LastVictimPriority(lastVictimPriority));
    }

    @Override
    final void restoreVideos(List<StoreEntry> entries) {
        VideoQueue.restore(entries, sizes);
        StoreEntry.select(entries, UseCount.class).forEach(saved -> uses.put(saved.video(), saved.uses()));
        lowestFirst.restore(entries);
        StoreEntry.select(entries, LastVictimPriority.class).forEach(saved -> lastVictimPriority = saved.priority());
    }
}
