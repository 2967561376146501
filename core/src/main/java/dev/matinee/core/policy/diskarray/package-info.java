/**
 * A store whose hits are limited by disk bandwidth as well as by space, and which therefore keeps several replicas of
 * popular videos. It follows Reisslein, Hartanto and Ross, "Interactive Video Streaming with Proxy Servers". Settings
 * and metrics call a replica a copy.
 *
 * <p>Read {@link DiskArrayStore} first, which decides when to add and remove replicas. {@link DiskArray} carries out
 * those decisions. It consists of {@link DiskGroup}s, laid out by a {@link StripeLayout}. Each cached video has a
 * {@link ReplicaSet}, and each {@link Replica} lies on one group. Whether a group or the {@link AccessLink} can carry
 * another stream is decided in {@code core.admission}.
 *
 * <p>The {@link ReplicationMode} selects how many replicas a video gets. In the dynamic modes, a {@link ReplicaTarget}
 * such as {@link ExplicitTracking} decides during the run. In the static modes, {@link StaticPlacement} fills the array
 * in advance, and {@link CapacityExperiment} measures how many simultaneous requests it then serves.
 * {@link ReplicaAllocator} turns popularity into a number of replicas for each video, for both explicit tracking and
 * static placement.
 *
 * <p>{@link DiskArrayPolicy} reads the settings and reports the metrics, among them the disks' utilisation, which
 * {@link DiskUseMeter} counts.
 *
 * <p>A saved store has its replicas, the streams that are playing, and the state of the link, the meter and explicit
 * tracking. Each of these parts saves and restores its own records.
 */
@Internal
@NullMarked
package dev.matinee.core.policy.diskarray;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
