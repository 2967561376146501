package dev.matinee.harness.metrics;

import dev.matinee.harness.topology.LinkLayout;
import it.unimi.dsi.fastutil.longs.LongList;

/**
 * The video that crossed the links in one period of a run.
 *
 * @param bytesByLink by the link's number in the {@link LinkLayout}
 * @param bytesAcrossCluster what servers sent to other servers, and to the clients of other servers
 */
public record LinkTraffic(long fromMicros, long toMicros, LongList bytesByLink, long bytesAcrossCluster) {}
