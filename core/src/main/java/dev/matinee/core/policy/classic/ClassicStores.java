package dev.matinee.core.policy.classic;

import java.util.List;

/** Lists the package-private records of the classic stores, which have no policy class that could do so. */
public final class ClassicStores {
    /** The records in which the classic stores are saved. */
    public static final List<Class<?>> SAVED_TYPES = List.of(
            VideoQueue.QueuedVideo.class,
            VideoHeap.RankedVideo.class,
            EvictingStore.UseCount.class,
            PriorityStore.LastVictimPriority.class,
            SizeStore.SavedVideo.class,
            CountMinSketch.SavedSketch.class,
            CountMinSketch.CounterChunk.class);

    private ClassicStores() {}
}
