package dev.matinee.core.policy.classic;

import dev.matinee.core.store.RestorableStore;
import dev.matinee.core.store.StoreContext;

/** In-cache LFU: evicts the video with the fewest requests since it was admitted. Counts do not age. */
public final class LfuStore extends PriorityStore implements RestorableStore {
    public LfuStore(StoreContext context) {
        super(context);
    }

    @Override
    double priority(long uses, long bytes) {
        return (double) uses;
    }
}
