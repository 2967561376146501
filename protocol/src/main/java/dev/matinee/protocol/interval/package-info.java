/**
 * The protocol {@code interval}, from Tran, "Cooperative Interval Caching in Clustered Multimedia Servers". When two
 * streams play the same video, a host can keep the part between their positions, an <em>interval</em>, in memory. The
 * stream behind then reads from memory and needs no disk bandwidth.
 *
 * <p>Read {@link IntervalHost} first, and then {@link Primary}. A request goes through these steps:
 *
 * <ol>
 *   <li>The host that receives the request routes it to a <em>primary</em> host, which {@link HostSelector} chooses.
 *   <li>The {@link Primary} finds the stream ahead in its {@link StreamRegistry}, which gives the interval's size.
 *   <li>The primary's {@link LeaseRequester} offers the interval to a host, which is a request for a <em>lease</em> on
 *       that much memory until the stream ends. Under hinted forwarding, the {@link HintTable} says which host has
 *       room.
 *   <li>That host's {@link LeaseGrantor} takes the interval, forwards the offer to another host, or declines it.
 *   <li>A stream without an interval reads from the shared disk. If the disk's bandwidth is limited, the stream needs a
 *       lease from the {@link DiskServer}, and is refused without one.
 * </ol>
 *
 * <p>A host's <em>room</em> is the size of the largest interval that it would take, either into free memory or by
 * evicting a larger interval. Messages identify a lease by a {@code ReservationId}, in a component named {@code claim}.
 *
 * <p>A primary keeps a {@link StreamState} for each stream and a {@link Lease} for each of its offers, whose terms
 * travel as a {@link LeaseRequest}. A {@link FreeSpaceHint} says how much room one host had, and {@link HintedSender}
 * attaches such hints to outgoing messages. {@link IntervalFeeds} orders the video that fills intervals from other
 * hosts. {@link IntervalRecovery} names the counters of the fallbacks for lost messages and failed servers.
 *
 * <p>When a host or the disk moves to another JVM, each of its parts saves its state as the records named
 * {@code Saved...} inside it, and the same part of the successor restores them. Streams keep their leases, alarms keep
 * their times, and time-outs start again. A warm restart keeps nothing, because all this state is in memory.
 */
@Internal
@NullMarked
package dev.matinee.protocol.interval;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
