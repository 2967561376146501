package dev.matinee.protocol.hierarchy;

import dev.matinee.protocol.server.Recovery;

/** The hierarchy protocol's fallbacks for lost messages and failed servers. */
enum HierarchyRecovery implements Recovery {
    /** A seek got no usable grant and no rejection in time, and was tried again. */
    SEEK_REPEATED,
    /** A seek went to a higher ancestor, because the parent was down or had not answered. */
    PARENT_BYPASSED,
    /** A stream sought a new path, because an ancestor went down or revoked its reservation. */
    STREAM_REROUTED,
    /** A reservation was freed by its timer, because no release had arrived. */
    RESERVATION_EXPIRED,
    /** A server freed the reservation of a proxy that went down. */
    ORPHAN_FREED,
    /** The root did not send a server's plan in time, so the server asked again. */
    PLAN_ASKED_AGAIN;

    @Override
    public boolean needsFault() {
        return true;
    }
}
