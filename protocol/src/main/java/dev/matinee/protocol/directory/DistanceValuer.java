package dev.matinee.protocol.directory;

import dev.matinee.core.topology.ServerDistances;
import dev.matinee.protocol.server.ServerId;
import java.util.List;

/**
 * Values a proxy's copy of a video on a map, by the distance that the copy saves. That is the sum, over the sites of
 * all proxies, of how much nearer the copy is than the site's nearest other source. The store multiplies it by the
 * video's popularity. So a popular video gets many copies, far apart, and a rare one gets one.
 *
 * <p>The proxy assumes that every site asks for a video as often as any other, since it sees only some of the requests.
 */
final class DistanceValuer {
    private final ServerDistances distances;
    private final ServerId self;
    private final int proxies;
    /** What the cluster's only copy saves. */
    private final long mostSavedMicros;

    DistanceValuer(ServerDistances distances, ServerId self, int proxies) {
        this.distances = distances;
        this.self = self;
        this.proxies = proxies;
        this.mostSavedMicros = savedMicrosBeside(List.of());
    }

    /** Returns what a copy here saves although these peers hold the video, as a share of what the only copy would. */
    double valueBeside(List<ServerId> holders) {
        if (holders.isEmpty() || mostSavedMicros == 0) {
            return holders.isEmpty() ? 1 : 0;
        }
        return (double) savedMicrosBeside(holders) / (double) mostSavedMicros;
    }

    private long savedMicrosBeside(List<ServerId> holders) {
        long savedMicros = 0;
        for (int site = 0; site < proxies; site++) {
            long nearestOtherMicros = distances.toOriginMicros(site);
            for (ServerId holder : holders) {
                nearestOtherMicros = Math.min(nearestOtherMicros, distances.betweenMicros(site, holder.index()));
            }
            savedMicros += Math.max(0, nearestOtherMicros - distances.betweenMicros(site, self.index()));
        }
        return savedMicros;
    }
}
