package dev.matinee.protocol.directory.lookup;

import dev.matinee.protocol.server.Recovery;

/** The fallbacks that a lookup uses when another server does not answer. */
public enum LookupRecovery implements Recovery {
    /** An ICP or CRISP lookup was not complete in time, and ended with the best holder found so far, if any. */
    LOOKUP_TIMED_OUT,
    /** A holder that the client could not reach was skipped, in favour of another holder or the origin. */
    HOLDER_AVOIDED;

    @Override
    public boolean needsFault() {
        return true;
    }
}
