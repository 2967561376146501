/**
 * Two-phase replacement, the default store policy, from Wang, Lin, Huang and Chen, "An Effective Data Replacement
 * Scheme within Video Proxy for VOD System".
 *
 * <p>Read {@link TwoPhaseStore} first. It keeps request counts in {@link PopularityCounts}, which {@link AgingSchedule}
 * halves once a period, and chooses victims with the solver in {@code core.knapsack}. {@link TwoPhasePolicy} holds the
 * settings.
 *
 * <p>A saved store has the counts of cached and uncached videos and the state of the schedule, so it is restored
 * exactly.
 */
@Internal
@NullMarked
package dev.matinee.core.policy.twophase;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
