package dev.matinee.core.store;

import dev.matinee.core.measure.Measurements;
import dev.matinee.core.measure.Metrics;

/** A kind of store with its settings read. */
@FunctionalInterface
public interface StorePolicy {

    Store create(StoreContext context);

    /** Whether its stores hold a video whole or not at all, and serve all that they hold. */
    default boolean keepsWholeVideos() {
        return true;
    }

    /** Whether its stores are {@link Clairvoyant}. */
    default boolean needsFuture() {
        return false;
    }

    /** Adds the metrics that only this kind of store has. */
    default void report(Measurements measurements, Metrics metrics) {}
}
