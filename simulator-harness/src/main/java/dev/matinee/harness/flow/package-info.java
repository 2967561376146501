/**
 * Shares the bandwidth of links among flows, max-min fairly and on a virtual clock. There are no packets, and rates
 * change only when a flow starts or stops. The package knows nothing of servers or video: a link is a number with a
 * capacity.
 *
 * <p>Read {@link FlowScheduler} first. It starts and stops each {@link LinkFlow}, and says when one has moved all its
 * bytes. Flows over the same links always have the same rate, so they share a {@link FlowRoute}, and
 * {@link FairShareSolver} works out one rate for each route.
 */
@Internal
@NullMarked
package dev.matinee.harness.flow;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
