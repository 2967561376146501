package dev.matinee.harness.metrics;

import dev.matinee.protocol.server.Recovery;

/** The recovery counters that every protocol has: the fallbacks of its clients and of the runtime. */
public enum CommonRecovery implements Recovery {
    /** A client tried again. */
    REQUEST_REPEATED,
    /** A server was started again, and its peers were told that it had been down. */
    SERVER_RESTARTED,
    /** A server moved to another JVM. */
    SERVER_MOVED,
    /** A server was started again with the store that it had when it crashed. */
    STORE_RESTORED,
    /** A move did not end as it was planned, because the server, its JVM or the JVM of its successor failed. */
    HANDOVER_DISRUPTED
}
