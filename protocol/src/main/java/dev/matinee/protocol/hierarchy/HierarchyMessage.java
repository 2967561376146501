package dev.matinee.protocol.hierarchy;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.hierarchy.Placement;
import dev.matinee.protocol.lease.ReservationId;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.ServerId;
import java.util.List;

/**
 * A message between the servers of a tree. The component {@code claim} identifies one attempt to reserve a path for a
 * stream, and its owner is the proxy. A {@code path} lists servers from the proxy upwards. {@code untilMicros} is the
 * media time at which the stream ends.
 */
sealed interface HierarchyMessage extends Message {

    /**
     * Looks for a copy of the video. It is passed up the tree until it reaches a server that has one. The seek of an
     * {@link CopyUpload} needs a copy at the video's own bit rate.
     *
     * @param viewers how many requests each server on the way adds to the video's count. It is zero for a retried seek
     *     and for the rest of a video, so that no request is counted twice.
     * @param skip how many of its nearest ancestors the proxy skips, because earlier tries through them got no answer
     * @param path the servers that the seek has passed so far
     */
    record Seek(ReservationId claim, Video video, int viewers, int skip, long untilMicros, List<ServerId> path)
            implements HierarchyMessage {}

    /**
     * Reserves the path. It is passed down from the source, which is the last server of the path. Every server above
     * the receiver has already reserved its part.
     *
     * @param copy the video at the bit rate of the source's copy
     */
    record Grant(ReservationId claim, Video copy, long untilMicros, List<ServerId> path) implements HierarchyMessage {}

    /** Tells the proxy that no copy could be reached, or that a server on the path lacked the resources. */
    record Reject(ReservationId claim) implements HierarchyMessage {}

    /** Tells a server below the source that the stream is playing, so that the server may keep a copy from it. */
    record Started(ReservationId claim) implements HierarchyMessage {}

    /** Frees a reservation. It is sent once: if it is lost, the reservation expires. */
    record Release(ReservationId claim) implements HierarchyMessage {}

    /**
     * Tells the proxy that the sender believed it to be down, and has freed its reservation. It is repeated until a
     * {@link Release} confirms it.
     */
    record Revoked(ReservationId claim) implements HierarchyMessage {}

    /** Asks the root for the sender's part of the day's placement. */
    record PlanRequest() implements HierarchyMessage {}

    /**
     * The receiver's part of a placement plan.
     *
     * @param madeMicros the media time at which the root revised the plan, or zero for the plan from the forecast
     */
    record Plan(long madeMicros, Placement.Share share) implements HierarchyMessage {}

    /**
     * A periodic report to the root.
     *
     * @param planMicros the {@code madeMicros} of the plan that the sender follows, or -1 if it has none
     * @param requests the requests of the sender's own clients since its last report. Only a proxy has any.
     */
    record Report(long planMicros, List<Placement.Requests> requests) implements HierarchyMessage {}
}
