package dev.matinee.harness.workload;

import dev.matinee.core.catalog.Video;

/** A viewer turns up. The client's number, zero or more, decides which server it reaches. */
public record Arrival(long atMicros, int client, Video video) {}
