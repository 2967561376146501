package dev.matinee.harness.player;

import it.unimi.dsi.fastutil.longs.LongArrayFIFOQueue;

/** The segments that a player has fetched and not yet played to their end, oldest first. */
final class PlaybackBuffer {
    /** The bit rate and then the length of each segment. One array costs fewer cache misses than an object for each. */
    private final LongArrayFIFOQueue later = new LongArrayFIFOQueue(16);

    private long oldestBitsPerSecond;

    /** What is left of the oldest segment, which is not in the queue. */
    private long oldestLeftMicros;

    private long levelMicros;

    /** Returns the playing time of all that is buffered. */
    long levelMicros() {
        return levelMicros;
    }

    boolean isEmpty() {
        return levelMicros == 0;
    }

    /** Adds a segment, which must last for some time. */
    void add(long bitsPerSecond, long lengthMicros) {
        later.enqueue(bitsPerSecond);
        later.enqueue(lengthMicros);
        levelMicros += lengthMicros;
        advance();
    }

    long oldestBitsPerSecond() {
        return oldestBitsPerSecond;
    }

    /** Plays the oldest segment for at most this long, and returns how long it has played. */
    long playOldest(long mostMicros) {
        long playedMicros = Math.min(mostMicros, oldestLeftMicros);
        levelMicros -= playedMicros;
        oldestLeftMicros -= playedMicros;
        advance();
        return playedMicros;
    }

    private void advance() {
        if (oldestLeftMicros == 0 && !later.isEmpty()) {
            oldestBitsPerSecond = later.dequeueLong();
            oldestLeftMicros = later.dequeueLong();
        }
    }

    void clear() {
        later.clear();
        oldestLeftMicros = 0;
        levelMicros = 0;
    }
}
