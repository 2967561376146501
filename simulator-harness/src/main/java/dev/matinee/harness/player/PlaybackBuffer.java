package dev.matinee.harness.player;

import java.util.ArrayDeque;
import java.util.Deque;

/** The segments that a player has fetched and not yet played to their end, oldest first. */
final class PlaybackBuffer {
    private record Segment(long bitsPerSecond, long lengthMicros) {}

    private final Deque<Segment> segments = new ArrayDeque<>();
    private long playedOfOldestMicros;
    private long levelMicros;

    /** Returns the playing time of all that is buffered. */
    long levelMicros() {
        return levelMicros;
    }

    boolean isEmpty() {
        return segments.isEmpty();
    }

    void add(long bitsPerSecond, long lengthMicros) {
        segments.add(new Segment(bitsPerSecond, lengthMicros));
        levelMicros += lengthMicros;
    }

    long oldestBitsPerSecond() {
        return segments.element().bitsPerSecond();
    }

    /** Plays the oldest segment for at most this long, and returns how long it has played. */
    long playOldest(long mostMicros) {
        long leftMicros = segments.element().lengthMicros() - playedOfOldestMicros;
        long playedMicros = Math.min(mostMicros, leftMicros);
        levelMicros -= playedMicros;
        playedOfOldestMicros += playedMicros;
        if (playedMicros == leftMicros) {
            segments.remove();
            playedOfOldestMicros = 0;
        }
        return playedMicros;
    }

    void clear() {
        segments.clear();
        playedOfOldestMicros = 0;
        levelMicros = 0;
    }
}
