package dev.matinee.core.catalog;

import dev.matinee.core.settings.Micros;

/** A video, as a request describes it. */
public record Video(long id, long sizeBytes, long bitsPerSecond) {

    public long lengthMicros() {
        return Math.round(sizeBytes * 8.0 * Micros.SECOND / bitsPerSecond);
    }

    /** The bytes that play in the given time at the given rate. */
    public static long bytesIn(long micros, long bitsPerSecond) {
        return Math.round((double) micros * bitsPerSecond / (8.0 * Micros.SECOND));
    }
}
