package dev.matinee.core.measure;

import dev.matinee.core.Internal;

/** What all servers wrote to their {@link Meters} during the measured period. */
public interface Measurements {

    long lengthMicros();

    long requests();

    /** Requests that ended with the named outcome. */
    long outcomes(String outcome);

    /** Bytes that caches served to requests with the named outcome. */
    long cachedBytes(String outcome);

    /** Requests that caches served any of. */
    long hits();

    /** Misses while another server had the video. */
    @Internal
    long falseMisses();

    long cachedBytes();

    long bytesRequested();

    long total(Counter counter);

    /** The time average of the sum of all servers' levels. */
    double mean(Gauge gauge);

    /** The highest sum of all servers' levels. */
    long peak(Gauge gauge);

    /** The time average of one server's level, by the server's index, for a gauge that is kept by server. */
    double mean(Gauge gauge, int server);
}
