package dev.matinee.protocol.server;

import java.util.Locale;

/** How a request ended. Each protocol has an enum of these. */
public interface Outcome {

    String name();

    /** Whether the client stays connected to the answering server for as long as the video plays. */
    default boolean opensStream() {
        return false;
    }

    /** The name in results. */
    default String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
