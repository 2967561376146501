package dev.matinee.core.store;

import dev.matinee.core.Internal;

/**
 * One part of a saved {@link RestorableStore}, such as a cached video with its request count. It must be a small,
 * immutable record, because entries cross the network in pages of a fixed number. Its class, and any record inside it,
 * must be listed in {@code StorePolicyRegistry.SAVED_TYPES}.
 */
@Internal
public interface StoreEntry {}
