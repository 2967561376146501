/**
 * Manages a cluster on this machine that stays up between commands, for {@code matinee cluster}.
 *
 * <p>Read {@link LocalCluster} first. It starts each node as a detached process. No supervisor stays running: a later
 * command finds the nodes again from the files in the cluster's folder, and each {@link LocalNode} reads the files of
 * one node. {@link ClusterMaintenance} drains and restarts nodes, and has a run balanced through
 * {@link BalanceClient}. Running a scenario on such a cluster is the job of the package {@code live}.
 */
@Internal
@NullMarked
package dev.matinee.harness.cluster;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
