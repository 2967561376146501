package dev.matinee.core.policy.classic;

import dev.matinee.core.store.RestorableStore;
import dev.matinee.core.store.StoreContext;

/**
 * Greedy-Dual-Size-Frequency, from Cherkasova, "Improving WWW Proxies Performance with Greedy-Dual-Size-Frequency
 * Caching Policy", with the same miss cost for every video.
 *
 * <p>A video's priority is its requests per byte plus the priority of the latest victim. That second term rises with
 * evictions, so a video that is no longer requested eventually falls behind newer ones. Every miss is admitted, even if
 * its own priority is the lowest.
 */
public final class GdsfStore extends PriorityStore implements RestorableStore {
    public GdsfStore(StoreContext context) {
        super(context);
    }

    @Override
    double priority(long uses, long bytes) {
        return lastVictimPriority() + (double) uses / bytes;
    }
}
