package dev.matinee.harness.player;

/** Chooses the level, in the ladder of bit rates, of each segment of one viewer. */
public interface BitRateRule {
    /** Returns the level of the segment that is about to be fetched, given how much playing time is buffered. */
    int nextLevel(long bufferMicros);

    /** Learns of a segment that has arrived, with the time to its first byte and the time from there to its last. */
    default void onSegment(long bytes, long latencyMicros, long transferMicros) {}
}
