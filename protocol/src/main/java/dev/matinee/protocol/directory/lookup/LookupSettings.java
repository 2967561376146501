package dev.matinee.protocol.directory.lookup;

import dev.matinee.core.settings.Micros;
import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;
import dev.matinee.core.topology.ServerDistances;
import dev.matinee.protocol.directory.sync.SyncSettings;
import dev.matinee.protocol.server.Network;
import java.util.Optional;

/**
 * The settings that choose and tune the lookup.
 *
 * @param icpTimeoutMicros how long an ICP lookup waits for its replies
 * @param digestPeriodMicros the media time between two digests of a store that keeps changing
 * @param digestBitsPerEntry the size of a digest's Bloom filter, for each video in it
 * @param distances how far apart the servers are, or empty if there is no map
 */
public record LookupSettings(
        LookupKind kind,
        SyncSettings sync,
        long icpTimeoutMicros,
        long digestPeriodMicros,
        int digestBitsPerEntry,
        Optional<ServerDistances> distances) {

    private static final long MIN_ICP_TIMEOUT_MICROS = 5 * Micros.MILLISECOND;
    private static final long MAX_ICP_TIMEOUT_MICROS = 2 * Micros.SECOND;

    public static LookupSettings read(Settings settings) {
        Setting icpTimeout = settings.get("directory.icp-timeout");
        Optional<ServerDistances> distances = ServerDistances.read(settings);
        return new LookupSettings(
                settings.get("directory.lookup").asChoice(LookupKind.class),
                SyncSettings.read(settings),
                icpTimeout.is("auto") ? autoIcpTimeoutMicros(settings, distances) : Network.readDelayMicros(icpTimeout),
                settings.get("directory.digest.period").asPositive(Unit.MICROS),
                settings.get("directory.digest.bits-per-entry").asInt(1, 32),
                distances);
    }

    /**
     * Returns Squid's time-out: twice the mean round trip, within fixed bounds. If there is no modelled delay, as in a
     * live run, it returns the network's general time-out, which allows for the pauses of a JVM. So it does for proxies
     * that relay, which stand for real ones. On a map, the longest round trip stands in for the mean, so that no
     * sibling is too far away to be heard.
     */
    private static long autoIcpTimeoutMicros(Settings settings, Optional<ServerDistances> distances) {
        Network network = Network.read(settings);
        long latency = distances.map(ServerDistances::longestMicros).orElse(network.latencyMicros());
        long roundTrip = 2 * latency + network.jitterMicros();
        return network.slowestMicros() == 0 || settings.get("directory.relay").asBoolean()
                ? network.timeoutMicros()
                : Math.min(MAX_ICP_TIMEOUT_MICROS, Math.max(MIN_ICP_TIMEOUT_MICROS, 2 * roundTrip));
    }

    /** Returns the longest that a proxy deliberately waits before it tells its peers of a change. */
    public long maxPublishDelayMicros() {
        return kind == LookupKind.DIGEST ? digestPeriodMicros : sync.batchMicros();
    }
}
