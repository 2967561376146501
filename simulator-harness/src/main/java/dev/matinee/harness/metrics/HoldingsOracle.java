package dev.matinee.harness.metrics;

import dev.matinee.core.store.Holding;
import dev.matinee.protocol.server.ServerId;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;

/**
 * Global knowledge of which server holds which video, which no server has. It serves to count false misses,
 * which are requests that missed although another server held the video, and keeps a server from sending what it lacks.
 */
final class HoldingsOracle {
    /** By video and then by server index, the time since which the server has held some of the video. */
    private final Long2ObjectMap<Int2LongMap> heldSinceByVideo = new Long2ObjectOpenHashMap<>();

    void set(long nowMicros, ServerId server, Holding holding) {
        Int2LongMap heldSince = heldSinceByVideo.computeIfAbsent(holding.video(), unheld -> new Int2LongOpenHashMap(2));
        if (holding.bytes() > 0) {
            heldSince.putIfAbsent(server.index(), nowMicros);
        } else {
            heldSince.remove(server.index());
        }
        if (heldSince.isEmpty()) {
            heldSinceByVideo.remove(holding.video());
        }
    }

    boolean holds(ServerId server, long video) {
        Int2LongMap heldSince = heldSinceByVideo.get(video);
        return heldSince != null && heldSince.containsKey(server.index());
    }

    void removeServer(ServerId server) {
        heldSinceByVideo.values().forEach(heldSince -> heldSince.remove(server.index()));
    }

    /**
     * Returns whether another server has held the video since before the request arrived. The result is false if the
     * answering server has too, since it then declined to serve the video, and no lookup failed.
     */
    boolean isFalseMiss(long video, long arrivalMicros, ServerId answering) {
        Int2LongMap heldSince = heldSinceByVideo.get(video);
        return heldSince != null
                && heldSince.getOrDefault(answering.index(), arrivalMicros) >= arrivalMicros
                && heldSince.values().longStream().anyMatch(micros -> micros < arrivalMicros);
    }
}
