/**
 * The protocol {@code hierarchy}, from Zhou, Xu, Burchard and Lüling, "A Video Replacement Policy based on Revenue to
 * Cost Ratio in a Multicast TV-Anytime System". The servers form a tree. Clients reach the leaves, which are the
 * proxies, and the root has every video. A stream comes from the nearest copy above its proxy, and reserves resources
 * at every server on the way.
 *
 * <p>Read {@link TreeServer} first, which is the state machine of every server and passes each input to one of its
 * parts. A request goes through these:
 *
 * <ol>
 *   <li>The proxy's {@link Batcher} groups it with other requests for the video into one {@link MulticastStream}.
 *   <li>{@link MulticastStreams} starts a seek for that stream, and later answers the clients and ends the stream.
 *   <li>The {@link PathReserver} of each server passes the seek up to a copy, and then passes a grant back down.
 *   <li>On the way down, each server reserves its part of the path in its {@link ReservationTable}.
 * </ol>
 *
 * <p>Each server's copies are kept by its {@link ReplicaManager}. The {@link RootPlanner} plans where copies go, and
 * the {@link PlanClient} of every other server fetches its part of that plan. If uploads are timed, its
 * {@link PlanUploader} brings a revised plan's copies over the tree, each as a {@link CopyUpload}.
 *
 * <p>Parts that may address their own server send each {@link HierarchyMessage} through a {@link HierarchySender},
 * which delivers such a message locally. {@link HierarchyRecovery} names the counters of the fallbacks for lost
 * messages and failed servers.
 *
 * <p>Each part saves its state as the records named {@code Saved...} inside it, and the same part of a successor
 * restores them. A part's {@code saveStore} returns what survives a warm restart, and its {@code handOver} what only a
 * move keeps. After a move, alarms keep their times and time-outs start again. {@link PlacementSaver} divides the
 * root's plan into such records, so that a successor need not plan again.
 */
@Internal
@NullMarked
package dev.matinee.protocol.hierarchy;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
