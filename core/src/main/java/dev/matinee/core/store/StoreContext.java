package dev.matinee.core.store;

import dev.matinee.core.measure.Meters;
import java.util.function.Consumer;
import java.util.function.LongToDoubleFunction;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * All that a store gets from outside.
 *
 * @param worth what a request for a video is worth here, from 0 to 1. It is less than 1 where a peer has a copy and the
 *     placement is pooled.
 */
public record StoreContext(
        long capacityBytes,
        UniformRandomProvider random,
        Meters meters,
        Consumer<Holding> changes,
        LongToDoubleFunction worth) {

    /** For a store that is alone. */
    public StoreContext(long capacityBytes, UniformRandomProvider random, Meters meters, Consumer<Holding> changes) {
        this(capacityBytes, random, meters, changes, video -> 1);
    }

    public void nowHolds(long video, long bytes) {
        changes.accept(new Holding(video, bytes));
    }

    public void dropped(long video) {
        nowHolds(video, 0);
    }
}
