/**
 * Failure detection: works out which servers are up, so that the state machines can be told.
 *
 * <p>On a cluster, Pekko detects failed nodes but knows nothing of the servers on them. Read {@link MembershipWatcher}
 * first. One runs on each node. It combines Pekko's {@link ClusterSnapshot} with heartbeats of its own and with the
 * driver's placements, and keeps the result in a {@link MembershipView}, which the node's servers read. In lockstep,
 * the driver tells the servers who is up, and the view only says where they are. {@link ResolverTimings} says how long
 * Pekko waits before it expels a node.
 *
 * <p>The proxies of {@code matinee serve} are not a Pekko cluster. Each has a {@link HeartbeatTracker} instead.
 */
@Internal
@NullMarked
package dev.matinee.node.membership;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
