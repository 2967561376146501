package dev.matinee.protocol.directory.lookup;

import dev.matinee.core.topology.ServerDistances;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Chooses, for one request, the peer that has most bytes of the video, provided that it has more than the asking proxy.
 * On a map, the nearest of such peers is chosen, and a peer that is further away than the origin is passed over. The
 * request's id breaks the remaining ties, which spreads the load over equal holders without a random draw.
 */
final class PeerSelector {
    /** Creates the selectors of one server. The distances are empty if there is no map. */
    record Factory(Context context, Optional<ServerDistances> distances) {
        /** Returns a selector for a request of the server's own. */
        PeerSelector create(Request request, long ownBytes) {
            return new PeerSelector(this, context.self(), request.id(), ownBytes, request.avoid());
        }
    }

    private final Context context;
    private final @Nullable ServerDistances distances;
    private final ServerId asker;
    private final long requestId;
    private final List<ServerId> avoid;
    /** The peers that are tied for the best so far. */
    private final List<ServerId> candidates = new ArrayList<>(0);
    /** The fewest bytes with which a further peer becomes a candidate. */
    private long requiredBytes;
    /** How far away the candidates are. */
    private long nearestMicros = Long.MAX_VALUE;

    PeerSelector(Factory factory, ServerId asker, long requestId, long ownBytes, List<ServerId> avoid) {
        this.context = factory.context();
        this.distances = factory.distances().orElse(null);
        this.asker = asker;
        this.requestId = requestId;
        this.avoid = avoid;
        this.requiredBytes = ownBytes + 1;
    }

    /** Considers a peer that has this many bytes, and returns whether it is among the best so far. */
    boolean add(ServerId peer, long bytes) {
        if (bytes < requiredBytes) {
            return false;
        }
        if (avoid.contains(peer)) {
            context.recovered(LookupRecovery.HOLDER_AVOIDED);
            return false;
        }
        long micros = distances == null ? 0 : distances.betweenMicros(asker.index(), peer.index());
        boolean isBeyondOrigin = distances != null && micros > distances.toOriginMicros(asker.index());
        if (isBeyondOrigin || (bytes == requiredBytes && micros > nearestMicros)) {
            return false;
        }
        if (bytes > requiredBytes || micros < nearestMicros) {
            candidates.clear();
            requiredBytes = bytes;
            nearestMicros = micros;
        }
        candidates.add(peer);
        return true;
    }

    Optional<ServerId> best() {
        return candidates.isEmpty()
                ? Optional.empty()
                : Optional.of(candidates.get(Math.floorMod(requestId, candidates.size())));
    }
}
