/**
 * Moves the video of a simulated or live run, as flows over the scenario's links. It makes no decision of a protocol:
 * it carries out the servers' orders, and tells them what has become of each.
 *
 * <p>Read {@link TransferEngine} first. It has a {@link FetchBuffer} for each open fetch, which {@link FetchMover}
 * fills. A {@link ClientDelivery} brings the bytes of one answer to its client. Both use {@link VideoConnection}s, each
 * of which carries a range of bytes from one end to another.
 *
 * <p>{@link ConnectionTable} opens and ends the connections, and applies faults to them. {@link FlowPlanner} passes
 * bytes on as they arrive, by putting the connections that must move at one rate into one {@link FlowGroup}.
 *
 * <p>{@link SteadyStreams} reserves bandwidth for the streams between servers. {@link LinkMeter} counts every byte on
 * every link. {@link PurgeModel} carries out purges, and checks that no purged copy is served. The runtime that hosts
 * the servers is a {@link TransferRuntime}.
 *
 * <p>The clients see the engine as a {@link VideoTransport}. {@link SilenceLimits} says when a receiver gives a sender
 * up.
 */
@Internal
@NullMarked
package dev.matinee.harness.transfer;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
