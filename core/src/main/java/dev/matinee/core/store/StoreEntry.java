package dev.matinee.core.store;

import dev.matinee.core.Internal;
import java.util.List;

/**
 * One part of a saved {@link RestorableStore}, such as a cached video with its request count. It must be a small,
 * immutable record, because entries cross the network in pages of a fixed number. Its class, and any record inside it,
 * must be listed in {@code StorePolicyRegistry.SAVED_TYPES}.
 */
@Internal
public interface StoreEntry {
    /** Returns the entries of one class, in their saved order, so that each part of a store can find its own. */
    static <T extends StoreEntry> List<T> select(List<StoreEntry> entries, Class<T> type) {
        return entries.stream().filter(type::isInstance).map(type::cast).toList();
    }
}
