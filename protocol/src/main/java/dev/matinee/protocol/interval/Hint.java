package dev.matinee.protocol.interval;

import dev.matinee.protocol.server.ServerId;

/** How much room a host had. Only the host itself makes these; the later incarnation and version is the newer. */
record Hint(ServerId host, long incarnation, long version, long roomBytes) {

    boolean isNewerThan(Hint other) {
        return incarnation == other.incarnation ? version > other.version : incarnation > other.incarnation;
    }
}
