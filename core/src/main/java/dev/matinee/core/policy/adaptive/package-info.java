/**
 * The store {@code adaptive-lfu}, which can weigh a copy and follows changing popularity.
 *
 * <p>Read {@link AdaptiveLfuStore} first. It keeps the videos from which it expects most. {@link RequestHistory} counts
 * each video's requests over several spans of time, and {@link RateEstimator} learns how much each span says about the
 * future.
 */
@Internal
@NullMarked
package dev.matinee.core.policy.adaptive;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
