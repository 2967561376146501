package dev.matinee.harness.metrics;

import dev.matinee.core.store.Holding;
import dev.matinee.core.store.StorePolicy;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.workload.TraceWorkload;
import dev.matinee.protocol.server.ServerId;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;

/**
 * Counts the hit bytes that the answering cache did not hold. A store of whole videos counts a request as a hit, at the
 * request's size, even if it stored the video at a smaller one. That is libCacheSim's rule, and it overstates the byte
 * hit ratio of a trace in which sizes grow, as they do when a video's first download was broken off.
 */
public final class UnheldBytesCounter {
    /** Whether sizes can change, and a hit can exceed what is held only for that reason. */
    private final boolean applies;

    private final int servers;

    /** The size of each cached copy, by {@link #keyOf} its server and video. */
    private final Long2LongOpenHashMap heldBytes = new Long2LongOpenHashMap();

    private long unheldBytes;

    UnheldBytesCounter(Scenario scenario) {
        this.servers = scenario.deployment().serverNames().size();
        this.applies = scenario.workload() instanceof TraceWorkload
                && !scenario.deployment().opensStreams()
                && StorePolicy.read(scenario.settings()).keepsWholeVideos();
    }

    private long keyOf(ServerId server, long video) {
        return video * servers + server.index();
    }

    void recordHolding(ServerId server, Holding holding) {
        if (applies && holding.bytes() > 0) {
            heldBytes.put(keyOf(server, holding.video()), holding.bytes());
        } else if (applies) {
            heldBytes.remove(keyOf(server, holding.video()));
        }
    }

    void recordAnswer(ServerId server, long video, long cachedBytes) {
        if (applies && cachedBytes > 0) {
            recordHit(cachedBytes, heldBytes.get(keyOf(server, video)));
        }
    }

    /** Records a measured hit. A size of zero means that the copy was evicted before its size could be looked up. */
    public void recordHit(long cachedBytes, long sizeOfCopy) {
        if (applies && sizeOfCopy > 0 && cachedBytes > sizeOfCopy) {
            unheldBytes += cachedBytes - sizeOfCopy;
        }
    }

    public long total() {
        return unheldBytes;
    }
}
