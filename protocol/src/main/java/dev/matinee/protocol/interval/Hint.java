package dev.matinee.protocol.interval;

import dev.matinee.core.settings.Micros;
import dev.matinee.protocol.server.ServerId;

/** How much room a host had, and when. Only the host itself makes these; the version orders those of one second. */
record Hint(ServerId host, long second, long version, long roomBytes) {

    /** At least this old: it may be from the end of its second. */
    long ageMicros(long nowMicros) {
        return nowMicros - (second + 1) * Micros.SECOND;
    }

    boolean isNewerThan(Hint other) {
        return second == other.second ? version > other.version : second > other.second;
    }
}
