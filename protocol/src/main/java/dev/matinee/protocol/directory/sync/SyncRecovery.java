package dev.matinee.protocol.directory.sync;

import dev.matinee.protocol.server.Recovery;

/** The fallbacks that keep the peers' indexes right although messages are lost and servers restart. */
public enum SyncRecovery implements Recovery {
    /** An update or a snapshot page was not acknowledged in time, and was sent again. */
    UPDATE_REPEATED,
    /** A server received an update whose predecessors it lacks, and asked for a snapshot. */
    GAP_REPORTED,
    /** A server began to send a peer its whole contents. Each periodic digest counts too. */
    SNAPSHOT_SENT,
    /** The unsent changes for one peer exceeded {@code directory.max-backlog}, and a snapshot will replace them. */
    BACKLOG_DROPPED;

    @Override
    public boolean needsFault() {
        return this == UPDATE_REPEATED || this == GAP_REPORTED;
    }
}
