package dev.matinee.protocol.transfer;

import dev.matinee.core.catalog.Video;
import dev.matinee.protocol.server.ServerId;
import java.util.List;

/** A host's report to its server about the video that it moves. {@link TransferOrder} explains the terms. */
public sealed interface TransferEvent {
    /** A report about one pull of one fetch. */
    sealed interface OfPull extends TransferEvent {
        long fetchId();

        int attempt();
    }

    /**
     * The source has answered, and its bytes are arriving.
     *
     * @param video the video as the source describes it. A real origin may give it another size than the request
     *     assumed, and another id if its response varies by the request's fields.
     */
    record Begun(long fetchId, int attempt, Video video) implements OfPull {}

    /** All the bytes of the pull have arrived. */
    record Done(long fetchId, int attempt) implements OfPull {}

    /**
     * The source has refused the pull, or has been silent for too long. The bytes that have arrived are kept.
     *
     * @param progressed whether any byte of this pull had arrived
     */
    record Failed(long fetchId, int attempt, boolean progressed) implements OfPull {}

    /**
     * The fetch needs no further source and leaves nothing to keep, as when a real origin forbids the caching of its
     * response.
     */
    record Withdrawn(long fetchId) implements TransferEvent {}

    /**
     * The host has a whole video that no fetch asked for. It was on the disk at the start, or a real origin sent it
     * together with the video that was asked for.
     */
    record Found(Video video) implements TransferEvent {}

    /**
     * The host's bytes of a video will not do for the request that comes next, as when they are stale or damaged.
     *
     * @param includingFetches whether the same holds for the bytes that open fetches will bring
     */
    record Unusable(long video, boolean includingFetches) implements TransferEvent {}

    /** The host's disk has no room, although the store is within its capacity. */
    record DiskFull() implements TransferEvent {}

    /** Somebody has asked this server to purge the whole cluster, and waits at most this long for the result. */
    record PurgeAsked(long requestId, PurgePattern pattern, long waitMicros) implements TransferEvent {}

    /**
     * The host has carried out a {@link TransferOrder.DeletePurged}.
     *
     * @param mark that of the order's history
     * @param videos those that the host held or was fetching, and that the purges cover
     */
    record Purged(long mark, List<Long> videos) implements TransferEvent {}

    /** The purges that the videos on the host's disk have been through. It comes before any other report. */
    record PurgesFound(PurgeHistory history) implements TransferEvent {}

    /** The links between the two servers cannot carry a steady stream, which has therefore ended. */
    record StreamRefused(long streamId, ServerId from, ServerId to) implements TransferEvent {}
}
