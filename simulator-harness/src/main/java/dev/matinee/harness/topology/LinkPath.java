package dev.matinee.harness.topology;

import it.unimi.dsi.fastutil.ints.IntList;

/**
 * The way from one {@link TransferEnd} to another.
 *
 * @param links the numbers of all the links on the way
 * @param limitedLinks those of them whose bandwidth is limited
 * @param distanceMicros the one-way latency between the sites of the two ends. It leaves out the origin's latency
 *     behind its site, and a client's latency to its own site.
 * @param crossesCluster whether the way leads from a server to another server, or to another server's client
 * @param open false if cut links leave no way. The other components then describe the way with no link cut.
 */
public record LinkPath(
        IntList links, IntList limitedLinks, long distanceMicros, boolean crossesCluster, boolean open) {}
