package dev.matinee.core.catalog;

import dev.matinee.core.Internal;
import dev.matinee.core.settings.Micros;

/** A video, as a request describes it. */
public record Video(long id, long sizeBytes, long bitsPerSecond) {

    /** The same video, encoded at another bit rate. */
    @Internal
    public Video at(long otherBitsPerSecond) {
        return new Video(id, Math.max(1, bytesIn(lengthMicros(), otherBitsPerSecond)), otherBitsPerSecond);
    }

    public long lengthMicros() {
        return microsOf(sizeBytes);
    }

    /** How long this many bytes play, capped so that a moment plus a length still fits a long. */
    public long microsOf(long bytes) {
        return Math.min(Long.MAX_VALUE / 4, Math.round(bytes * 8.0 * Micros.SECOND / bitsPerSecond));
    }

    /** The bytes that play in the given time at the given rate. */
    public static long bytesIn(long micros, long bitsPerSecond) {
        return Math.round((double) micros * bitsPerSecond / (8.0 * Micros.SECOND));
    }
}
