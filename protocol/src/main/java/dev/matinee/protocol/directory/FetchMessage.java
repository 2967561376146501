package dev.matinee.protocol.directory;

import dev.matinee.core.catalog.Video;
import dev.matinee.protocol.server.Message;

/** The messages by which a proxy gets a video from the peer that its lookup has named. Each is sent once. */
sealed interface FetchMessage extends Message {

    /** Asks a peer for its copy. The peer serves or declines the fetch itself, and never forwards it. */
    record Fetch(long requestId, Video video, long wantedBytes) implements FetchMessage {}

    /** Asks as {@link Fetch} does, for a fetch that has lost its source. Only bytes that have arrived are served. */
    record FetchRest(long requestId, Video video, long wantedBytes) implements FetchMessage {}

    /** Says how many bytes the peer serves, from the start of the video. Zero means that it declines. */
    record FetchReply(long requestId, long servedBytes) implements FetchMessage {}
}
