package dev.matinee.protocol.directory;

import dev.matinee.core.settings.Micros;
import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;
import dev.matinee.protocol.server.Network;

/**
 * The settings of the lookups.
 *
 * @param batchMicros how long changes are gathered before they are sent
 */
record LookupSettings(
        LookupKind kind,
        int pageSize,
        int maxBacklog,
        long batchMicros,
        long icpTimeoutMicros,
        long digestMicros,
        int digestBits) {

    /** An entry takes at most 21 bytes, so a page stays under the cluster's frame limit of 256 KiB. */
    private static final int MAX_PAGE_SIZE = 10_000;

    private static final long LEAST_ICP_TIMEOUT = 5 * Micros.MILLISECOND;
    private static final long LONGEST_ICP_TIMEOUT = 2 * Micros.SECOND;

    static LookupSettings read(Settings settings) {
        Setting icpTimeout = settings.get("directory.icp-timeout");
        return new LookupSettings(
                settings.get("directory.lookup").asChoice(LookupKind.class),
                settings.get("directory.page-size").asInt(1, MAX_PAGE_SIZE),
                settings.get("directory.max-backlog").asInt(1, Integer.MAX_VALUE),
                settings.get("directory.batch").as(Unit.MICROS),
                icpTimeout.is("auto") ? squidsTimeout(Network.read(settings)) : Network.delay(icpTimeout),
                settings.get("directory.digest.period").asPositive(Unit.MICROS),
                settings.get("directory.digest.bits-per-entry").asInt(1, 32));
    }

    /** Twice the mean round trip. A real network has no modelled one, and its JVMs can pause. */
    private static long squidsTimeout(Network network) {
        long roundTrip = 2 * network.latencyMicros() + network.jitterMicros();
        return roundTrip == 0
                ? network.timeoutMicros()
                : Math.min(LONGEST_ICP_TIMEOUT, Math.max(LEAST_ICP_TIMEOUT, 2 * roundTrip));
    }

    /** The longest that a change is held back. */
    long lagMicros() {
        return kind == LookupKind.DIGEST ? digestMicros : batchMicros;
    }
}
