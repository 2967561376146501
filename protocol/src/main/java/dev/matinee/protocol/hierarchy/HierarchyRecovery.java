package dev.matinee.protocol.hierarchy;

import dev.matinee.protocol.server.Recovery;

/** How the servers of a tree cope. */
enum HierarchyRecovery implements Recovery {
    SEEK_REPEATED,
    /** A seek climbed past a parent that was down or silent. */
    PARENT_BYPASSED,
    /** A playing stream sought a new path. */
    STREAM_REROUTED,
    RESERVATION_EXPIRED,
    /** A server freed the reservation of a proxy that went down. */
    ORPHAN_FREED,
    PLAN_ASKED_AGAIN
}
