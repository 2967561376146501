/**
 * Shares the bandwidth of links among flows, max-min fairly and on a virtual clock. There are no packets, and rates
 * change only when a flow starts or stops. The package knows nothing of servers or video: a link is a number with a
 * capacity.
 *
 * <p>Read {@link FlowScheduler} first. It starts and stops each {@link LinkFlow} over its {@link FlowLinks}, and tells
 * a {@link FlowListener} when the flow has moved all its bytes. Flows over the same links share a {@link FlowRoute},
 * and routes that the same link limits share a {@link BottleneckGroup}. {@link FairShareSolver} gives each group its
 * rate.
 */
@Internal
@NullMarked
package dev.matinee.harness.flow;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
