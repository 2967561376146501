package dev.matinee.harness.player;

/**
 * A stretch of one viewer's time in which nothing changed but the position in the video. A viewer's spans follow each
 * other without a gap, and each stall is one span.
 *
 * @param viewer a number that no other viewer of the run has
 * @param bitsPerSecond the nominal bit rate of what was played, or zero if nothing was
 * @param bufferMicros how much playing time was buffered when the span began
 */
public record PlaybackSpan(
        long viewer, State state, long fromMicros, long toMicros, long bitsPerSecond, long bufferMicros) {
    /** What a viewer sees. */
    public enum State {
        /** The first segment has not arrived yet. */
        STARTING,
        PLAYING,
        /** The buffer has run empty. */
        STALLED,
        PAUSED,
        /** The first segment after a jump has not arrived yet. */
        SEEKING
    }

    /** Returns how much of the span lies between the two times. */
    public long overlapMicros(long startMicros, long endMicros) {
        return Math.max(0, Math.min(toMicros, endMicros) - Math.max(fromMicros, startMicros));
    }
}
