package dev.matinee.protocol.directory;

import dev.matinee.protocol.server.Outcome;

/** The paper's five ways for a request to end, and one for stores that keep parts of videos. */
enum DirectoryOutcome implements Outcome {
    /** The client's own proxy had the video. */
    DIRECT_HIT,
    /** The client was redirected to a peer that had it. */
    PEER_HIT,
    /** The proxy took the video in, from a peer. */
    DOWNLOAD_PEER,
    /** The client was redirected to the origin. */
    HOME_HIT,
    /** The proxy took the video in, from the origin. */
    DOWNLOAD_HOME,
    /** The client's own proxy had some of the video, and a peer had more. */
    SHARED_HIT
}
