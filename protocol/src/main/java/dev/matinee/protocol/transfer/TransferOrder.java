package dev.matinee.protocol.transfer;

import dev.matinee.core.catalog.Video;
import dev.matinee.protocol.server.ServerId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A server's order to its host to move video.
 *
 * <p>A <em>fetch</em> brings one video to the server. It is opened, then filled by one pull after another, and then
 * closed. Clients that are attached to it get its bytes as they arrive. Its id is that of the request that began it.
 *
 * <p>A <em>steady stream</em> moves video between two servers at a constant rate, for as long as somebody watches.
 */
public sealed interface TransferOrder {
    /** Opens a fetch. The server already has the bytes before {@code fromByte}. */
    record Open(long fetchId, Video video, long fromByte) implements TransferOrder {}

    /**
     * Continues a fetch from wherever it has got to, up to the position {@code toByte}.
     *
     * @param attempt numbers the pulls of one fetch from 1, so that a late event can be told from a current one
     * @param peer the server to read from, or null for the origin
     */
    record Pull(long fetchId, int attempt, @Nullable ServerId peer, long toByte) implements TransferOrder {}

    /** Has the client of a request read from a fetch. It must come before the answer to that request. */
    record Attach(long requestId, long fetchId) implements TransferOrder {}

    /** Ends a fetch. Its readers still get the bytes that have arrived, but no others. */
    record Close(long fetchId) implements TransferOrder {}

    /** An order about purges. Only virtual time and serving proxies carry these out. */
    sealed interface OfPurge extends TransferOrder {}

    /**
     * Deletes the videos that these purges cover, keeps the open fetches of such videos from being stored, and then
     * saves the history with the cache. The host reports each such order, in turn, as {@link TransferEvent.Purged}.
     */
    record DeletePurged(List<Purge> purges, PurgeHistory history) implements OfPurge {}

    /** Tells the host that from now on the server gives no client a copy from before any of these purges. */
    record PurgesInForce(PurgeHistory history) implements OfPurge {}

    /** Answers a {@link TransferEvent.PurgeAsked} with the proxies that have not confirmed the purge. */
    record EndPurge(long requestId, Purge.Id purge, List<ServerId> unconfirmed) implements OfPurge {}

    /** Starts a steady stream, in place of any other with this id. */
    record StartStream(long streamId, ServerId from, ServerId to, long bitsPerSecond) implements TransferOrder {}

    /** Ends a steady stream, if it is running. */
    record EndStream(long streamId) implements TransferOrder {}
}
