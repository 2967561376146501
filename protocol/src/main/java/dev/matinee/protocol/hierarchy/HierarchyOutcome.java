package dev.matinee.protocol.hierarchy;

import dev.matinee.protocol.server.Outcome;

/** Who serves a request, or why nobody does. */
enum HierarchyOutcome implements Outcome {
    PROXY,
    /** A server between the proxy and the root. */
    HOST,
    /** The root is the origin, so this is a miss. */
    ROOT,
    /** Some server on the path had no bandwidth, or did not answer. */
    REJECTED,
    /** The viewer would not wait for its batch. */
    GAVE_UP;

    @Override
    public boolean opensStream() {
        return isHit() || this == ROOT;
    }

    boolean isHit() {
        return this == PROXY || this == HOST;
    }
}
