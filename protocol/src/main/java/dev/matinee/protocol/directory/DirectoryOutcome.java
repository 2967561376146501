package dev.matinee.protocol.directory;

import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.Outcome;

/**
 * The ways for a request to end: the five of Wang, Lin, Huang and Chen, whose word for the origin is "home", and one
 * more for stores that keep parts of videos.
 */
enum DirectoryOutcome implements Outcome {
    /** The client's own proxy had the video, or had a part of it and got no more from a peer. */
    DIRECT_HIT,
    /** The client was redirected to a peer that had the video. */
    PEER_HIT,
    /** The proxy admitted the video, and fetched it from a peer. */
    DOWNLOAD_PEER,
    /** The client was sent to the origin. Despite the name, this is a miss. */
    HOME_HIT,
    /** The proxy admitted the video, and fetched it from the origin. */
    DOWNLOAD_HOME,
    /** The client's own proxy had some of the video, and a peer had more. */
    SHARED_HIT;

    /** Returns the outcome of a request that the proxy which has received it serves itself. */
    static DirectoryOutcome hitFor(ClientMessage.Request request) {
        return request.redirected() ? PEER_HIT : DIRECT_HIT;
    }
}
