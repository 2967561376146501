package dev.matinee.harness.workload;

import dev.matinee.core.catalog.Video;

/**
 * A client's request to start watching a video.
 *
 * @param atMicros the time since the start of the run
 * @param client the client's number, zero or more, from which the load balancer picks the ingress server
 * @param wantedBytes how much of the video the client takes. It is less than all only if a trace says so.
 */
public record Arrival(long atMicros, int client, Video video, long wantedBytes) {
    /** Creates a request for the whole video. */
    public Arrival(long atMicros, int client, Video video) {
        this(atMicros, client, video, video.sizeBytes());
    }
}
