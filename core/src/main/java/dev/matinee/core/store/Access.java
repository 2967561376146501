package dev.matinee.core.store;

import dev.matinee.core.catalog.Video;

/** One viewer's use of a video: the first {@code wantedBytes} of it, starting at a moment of media time. */
public record Access(Video video, long wantedBytes, long atMicros) {}
