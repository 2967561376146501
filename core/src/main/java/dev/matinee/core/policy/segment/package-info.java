/**
 * Stores that cache parts of videos: the virtual caching of Lee and Park, "Video Proxy Server Management Policy using
 * Virtual Caching Technique", and the policies that it is compared with.
 *
 * <p>A video is divided into segments, each a whole number of fixed-size packets ({@link Segmentation}). Viewers start
 * at the beginning and eviction removes segments from the end, so what is cached of a video is always a prefix.
 *
 * <p>Read {@link SegmentStore}, the base class, first, and then {@link PrefixStorage}, its record of how much of each
 * video is held. {@link SegmentPolicy} reads the settings and reports the metrics of all six policies:
 *
 * <ul>
 *   <li>{@link SegmentLruStore}, the simplest, and {@link SegmentLfuStore} are LRU and LFU over segments.
 *   <li>{@link VirtualStore} is the paper's. It buffers missed segments in a {@link VirtualMemoryArea}, and stores only
 *       those that a second viewer uses there.
 *   <li>{@link TimePopularityStore} evicts from the video with the fewest recent requests.
 *   <li>{@link DistanceStore} keeps what one viewer has played until the next viewer reaches it.
 *   <li>{@link PrefixStore} keeps the beginning of as many videos as possible.
 * </ul>
 *
 * <p>The policies share these parts: {@link EvictionQueue} orders videos by priority, {@link SegmentRecency} tracks
 * when segments were last used, and {@link RecentRequests} counts requests in a sliding window. Where two viewers play
 * the same video, the one ahead is the leader, the one behind is the follower, and the data between them is the gap.
 * {@link ActiveViewers} finds the leader, and {@link IntervalReservations} accounts for the space that gaps take.
 *
 * <p>Each part saves and restores its own state, and a store only names the parts that it has. All six are restored
 * exactly.
 */
@Internal
@NullMarked
package dev.matinee.core.policy.segment;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
