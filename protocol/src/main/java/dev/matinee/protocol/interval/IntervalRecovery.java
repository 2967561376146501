package dev.matinee.protocol.interval;

import dev.matinee.protocol.server.Recovery;

/** How hosts cope. */
enum IntervalRecovery implements Recovery {
    ROUTE_TIMED_OUT,
    /** The client could not reach the primary, and the next host on the scoreboard took its place. */
    PRIMARY_AVOIDED,
    OFFER_REPEATED,
    OFFER_ABANDONED,
    /** A stream's interval, or its disk bandwidth, went down with its keeper. */
    KEEPER_LOST,
    /** A keeper freed the claim of a primary that went down. */
    ORPHAN_FREED,
    EVICTION_REPEATED
}
