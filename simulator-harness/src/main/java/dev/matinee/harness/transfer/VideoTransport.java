package dev.matinee.harness.transfer;

import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.ServerId;

/**
 * Brings the bytes of each answer to its client. {@link TransferEngine} models that. A run against real proxies reads
 * the bytes from sockets instead.
 */
public interface VideoTransport {
    /** Starts to count the traffic. Call it once, when the servers have started. */
    void start();

    /** Announces a request before it is sent. Its answer must later be passed to {@link #deliver}. */
    void expect(long requestId);

    /** Returns whether the server has attached the request to a fetch that another request had begun. */
    boolean hasJoinedFetch(long requestId, ServerId server);

    /** Starts to move the bytes of the answer that a client at the site of {@code home} has accepted from a server. */
    void deliver(
            ClientMessage.Request request, ServerId home, ServerId server, long cachedBytes, DeliveryListener listener);

    /** Returns whether a request has no answer because the fetch that it is attached to is waiting for its source. */
    boolean awaitsFetch(long requestId);

    /** Returns whether any video is moving, or will move without a further request or step of the script. */
    boolean isBusy();

    /**
     * Ends the transfers that are stuck, and counts the bytes that have moved since the last arrival. Call it once,
     * when nothing is moving any more.
     *
     * @param faultless whether no fault is in force, so that a fetch which is still open is a violation
     */
    void finish(boolean faultless);
}
