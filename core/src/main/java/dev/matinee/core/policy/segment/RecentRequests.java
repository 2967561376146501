package dev.matinee.core.policy.segment;

import dev.matinee.core.store.Access;
import dev.matinee.core.store.StoreEntry;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/**
 * Counts each video's requests in a sliding window of time. Lee and Park call this count the video's time popularity.
 */
final class RecentRequests {
    /** A saved request that is still in the window. */
    record RecentRequest(Access access) implements StoreEntry {}

    private final long windowMicros;
    private final EvictionQueue evictionQueue;
    private final Deque<Access> window = new ArrayDeque<>();
    private final Long2LongOpenHashMap counts = new Long2LongOpenHashMap();

    /**
     * Creates a counter that lowers a video's priority in the eviction queue whenever one of its requests leaves the
     * window.
     */
    RecentRequests(long windowMicros, EvictionQueue evictionQueue) {
        this.windowMicros = windowMicros;
        this.evictionQueue = evictionQueue;
    }

    /** Counts a request, and returns the video's count in the window, including that request. */
    long recordRequest(Access access) {
        while (!window.isEmpty() && window.element().atMicros() <= access.atMicros() - windowMicros) {
            long video = window.remove().video().id();
            if (counts.addTo(video, -1) == 1) {
                counts.remove(video);
            }
            evictionQueue.updatePriority(video, (double) countOf(video));
        }
        window.add(access);
        return counts.addTo(access.video().id(), 1) + 1;
    }

    long countOf(long video) {
        return counts.get(video);
    }

    void saveTo(List<StoreEntry> entries) {
        window.forEach(access -> entries.add(new RecentRequest(access)));
    }

    void restore(List<StoreEntry> entries) {
        for (RecentRequest saved : StoreEntry.select(entries, RecentRequest.class)) {
            window.add(saved.access());
            counts.addTo(saved.access().video().id(), 1);
        }
    }
}
