package dev.matinee.protocol.server;

import java.util.Locale;

/** How a request ended. Each protocol has an enum of these. */
public interface Outcome {

    String name();

    /** The name in results. */
    default String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
