package dev.matinee.core.store;

import dev.matinee.core.Internal;
import java.util.List;

/**
 * A store that can be saved and rebuilt, for a server that moves to another JVM or restarts with its disk intact. Every
 * built-in store that a server can run is one.
 */
@Internal
public interface RestorableStore extends Store {
    /**
     * Returns what the store holds, and the history by which it chooses victims. The store does not change, and the
     * order is the same in every JVM.
     */
    List<StoreEntry> save();

    /**
     * Rebuilds a new store from what one with the same policy and capacity has saved. It announces each video that it
     * then holds, but adds to no counter, because nothing is fetched.
     */
    void restore(List<StoreEntry> entries);
}
