package dev.matinee.node;

import java.time.Instant;
import java.time.temporal.ChronoUnit;

/** Media time as a multiple of wall time. JVMs that start it from one epoch agree on it without talking. */
public final class MediaClock {
    private static final long NANOS_PER_MICRO = 1_000;

    private final double speed;
    private volatile long startNanos = System.nanoTime();

    public MediaClock(double speed) {
        this.speed = speed;
    }

    public static long epochMicros() {
        return ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now());
    }

    /** The calendar is read only here. After this, a change to the system's time does not disturb a run. */
    public void start(long epochMicros) {
        startNanos = System.nanoTime() - (epochMicros() - epochMicros) * NANOS_PER_MICRO;
    }

    public long wallMicros() {
        return Math.max(0, System.nanoTime() - startNanos) / NANOS_PER_MICRO;
    }

    public long mediaMicros() {
        return (long) (wallMicros() * speed);
    }

    /** Negative once the moment has passed. */
    public long wallMicrosUntil(long mediaMicros) {
        return (long) Math.ceil(mediaMicros / speed) - wallMicros();
    }
}
