/**
 * Answers "how large a cache?" for {@code matinee size}: the hit ratios of one cache at many capacities, and the least
 * capacity that reaches a target.
 *
 * <p>Read {@link CacheSizer} first. It makes one pass over the trace, which fills a {@link TraceFootprint} with the
 * trace's totals, and a {@link DistanceHistogram} with the LRU stack distances that {@link StackDistances} computes.
 * That gives LRU's exact figures at every capacity that holds the largest video, or bounds on them if sizes change: see
 * {@link LruPass}.
 *
 * <p>Every other figure comes from {@link MiniatureReplay}, which runs the real store through the fast path of
 * {@code matinee replay}: on the whole trace if that is short, and otherwise on samples of its videos.
 * {@link CapacityGrid} chooses the capacities, and a {@link HitRatioCurve} of {@link CurvePoint}s is the result.
 */
@Internal
@NullMarked
package dev.matinee.harness.sizing;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
