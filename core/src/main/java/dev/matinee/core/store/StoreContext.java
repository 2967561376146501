package dev.matinee.core.store;

import dev.matinee.core.measure.Meters;
import java.util.function.Consumer;
import org.apache.commons.rng.UniformRandomProvider;

/** All that a store gets from outside. */
public record StoreContext(long capacityBytes, UniformRandomProvider random, Meters meters, Consumer<Holding> changes) {

    public void nowHolds(long video, long bytes) {
        changes.accept(new Holding(video, bytes));
    }

    public void dropped(long video) {
        nowHolds(video, 0);
    }
}
