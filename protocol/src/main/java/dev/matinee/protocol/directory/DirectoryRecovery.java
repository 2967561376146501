package dev.matinee.protocol.directory;

import dev.matinee.protocol.server.Recovery;

/** How proxies cope. */
enum DirectoryRecovery implements Recovery {
    UPDATE_REPEATED,
    GAP_REPORTED,
    SNAPSHOT_SENT,
    BACKLOG_DROPPED,
    /** A request went to the origin, because a peer did not have what the directory said. */
    STALE_ENTRY,
    FETCH_TIMED_OUT,
    LOOKUP_TIMED_OUT,
    /** A holder that the client could not reach was passed over for another, or for the origin. */
    HOLDER_AVOIDED
}
