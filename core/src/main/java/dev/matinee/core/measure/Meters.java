package dev.matinee.core.measure;

/** Where a server writes its measurements. They are no messages, and no server can read them. */
public interface Meters {

    void count(Counter counter, long amount);

    /** Sets a level. One that is negative or above its limit is counted as a violation. */
    void level(Gauge gauge, long value, long limit);

    default void count(Counter counter) {
        count(counter, 1);
    }

    default void level(Gauge gauge, long value) {
        level(gauge, value, Long.MAX_VALUE);
    }
}
