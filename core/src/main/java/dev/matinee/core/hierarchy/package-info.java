/**
 * The local decisions of a tree of video servers, following Zhou, Xu, Burchard and Lüling, "A Video Replacement Policy
 * based on Revenue to Cost Ratio in a Multicast TV-Anytime System". The messages between the servers are in the
 * protocol module.
 *
 * <p>Clients connect to the leaves of the tree, which are called proxies. A request is served by the nearest server on
 * the way to the root that has a copy of the video, and the stream uses resources on every server of that path. A copy
 * is a video at one bit rate, and a higher rate earns more. The aim is the highest revenue. The classes fall into three
 * groups:
 *
 * <ul>
 *   <li>The model. Read {@link TreeTopology} first. Each server has {@link ServerLimits} on each {@link ResourceKind}.
 *       {@link RevenueFormula} prices a stream, and {@link BatchingPolicy} says which requests share one.
 *   <li>The state of one server. {@link ServerResources} accounts for its streams and {@link ReplicaStore} for its
 *       copies. {@link RevenueTable} is the paper's rule for replacing copies during the day.
 *   <li>Planning, which runs on the root. {@link Placement} is the entry point: it turns a {@link PlanningInput} into
 *       the copies that each server should store. {@link PlacementPlanner} searches by changing a
 *       {@link CandidatePlacement}, which {@link FluidRevenueModel} evaluates, and treats each {@link ServerClass} of
 *       identical servers as one. {@link PopularityEstimator} detects when the plan should be revised.
 * </ul>
 *
 * <p>The replica store, the revenue table and the estimator can each list their state and be rebuilt from it, so that a
 * server keeps them when it moves or restarts warm.
 */
@Internal
@NullMarked
package dev.matinee.core.hierarchy;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
