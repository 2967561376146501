package dev.matinee.core.topology;

import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;
import java.util.Optional;
import java.util.Set;

/**
 * The one-way latencies between the servers of a map, and from each to the origin. Every server knows them from its
 * settings. They are those of the map with all its links, because nothing tells a server that a link has been cut.
 */
public final class ServerDistances {
    private final SiteMap map;
    private final ShortestPaths paths;
    private final long originLatencyMicros;

    private ServerDistances(SiteMap map, long originLatencyMicros) {
        this.map = map;
        this.paths = new ShortestPaths(map, Set.of());
        this.originLatencyMicros = originLatencyMicros;
    }

    /** Returns the distances on the map of {@code network.topology}, or empty if there is no map. */
    public static Optional<ServerDistances> read(Settings settings) {
        return SiteMap.read(settings)
                .map(map -> new ServerDistances(
                        map, settings.get("network.origin-latency").as(Unit.MICROS)));
    }

    /** Returns the latency between the servers with these indexes. */
    public long betweenMicros(int from, int to) {
        return paths.latencyMicros(map.siteOf(from), map.siteOf(to));
    }

    /** Returns the latency from a server to the origin's site, plus that of the origin behind its site. */
    public long toOriginMicros(int server) {
        return paths.latencyMicros(map.siteOf(server), map.originSite()) + originLatencyMicros;
    }

    /** Returns the longest latency between any two sites. */
    public long longestMicros() {
        return paths.longestMicros();
    }
}
