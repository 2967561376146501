package dev.matinee.protocol.interval;

import dev.matinee.protocol.server.Recovery;

/** The interval protocol's fallbacks for lost messages and failed servers. */
enum IntervalRecovery implements Recovery {
    /** A primary did not confirm a routed request in time, so the client was redirected to it. */
    ROUTE_TIMED_OUT,
    /** The client could not reach the preferred primary, so another host was chosen. */
    PRIMARY_AVOIDED,
    /** An offer got no reply in time, and was sent again. */
    OFFER_REPEATED,
    /** An offer got no reply to its last try, and was treated as declined. */
    OFFER_ABANDONED,
    /** A primary gave up a lease, because a server that held it, or may have held it, went down. */
    KEEPER_LOST,
    /** A grantor freed a lease whose primary went down. */
    ORPHAN_FREED,
    /** A primary did not confirm an eviction in time, so the notice was due again. */
    EVICTION_REPEATED,
    /** A stream gave up its interval, because the network had no room for the video that would fill it. */
    FEED_REFUSED;

    @Override
    public boolean needsFault() {
        return this != FEED_REFUSED;
    }
}
