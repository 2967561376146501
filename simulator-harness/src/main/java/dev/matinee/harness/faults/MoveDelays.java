package dev.matinee.harness.faults;

import dev.matinee.core.settings.Settings;
import dev.matinee.protocol.server.Network;

/**
 * How long the planned changes take in virtual time, if servers share JVMs.
 *
 * @param handoverMicros how long a server that moves is out of action, on top of one network latency for each page
 * @param jvmStartMicros the delay until a restarted JVM can run servers
 */
public record MoveDelays(long handoverMicros, long jvmStartMicros) {
    public static MoveDelays read(Settings settings) {
        return new MoveDelays(
                Network.readDelayMicros(settings.get("cluster.handover-time")),
                Network.readDelayMicros(settings.get("cluster.start-time")));
    }
}
