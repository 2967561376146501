package dev.matinee.protocol.directory;

import dev.matinee.protocol.server.Recovery;

/** The fallbacks for a source that does not deliver the video. */
enum FetchRecovery implements Recovery {
    /** A request went to the origin, because the peer did not have the video. This is a false hit. */
    STALE_ENTRY,
    /** A request went to the origin, because the peer did not answer a fetch in time. */
    FETCH_TIMED_OUT,
    /** A fetch looked for another source, because its own had died, was cut off or refused the transfer. */
    SOURCE_REPLACED,
    /** A fetch was given up, because the origin failed before it had sent a byte, or kept failing. */
    FETCH_ABANDONED;

    /** An index can lag without any fault. */
    @Override
    public boolean needsFault() {
        return this != STALE_ENTRY;
    }
}
