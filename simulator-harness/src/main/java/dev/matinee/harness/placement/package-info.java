/**
 * Decides which server runs on which JVM, and carries out the planned changes: drains, balancing and warm restarts. The
 * same code does so in virtual time and on a live cluster.
 *
 * <p>Read {@link MoveCoordinator} first. It takes one change at a time, asks {@link MovePlanner} which server goes
 * where, and passes each server's pages to its successor. It acts through a {@link ManagedCluster}, which each runtime
 * implements. {@link SavedStores} stands for the disks of JVMs that will restart warm.
 */
@Internal
@NullMarked
package dev.matinee.harness.placement;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
