package dev.matinee.protocol.interval;

import dev.matinee.protocol.server.Outcome;

/** Where a stream starts. */
enum IntervalOutcome implements Outcome {
    /** A host holds the interval to the stream ahead. */
    CACHED,
    /** It reads from the shared disk. */
    DISK,
    /** No host has room, and the disk has no bandwidth. */
    REFUSED;

    @Override
    public boolean opensStream() {
        return this != REFUSED;
    }
}
