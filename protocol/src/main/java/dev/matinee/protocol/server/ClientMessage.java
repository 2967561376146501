package dev.matinee.protocol.server;

import dev.matinee.core.catalog.Video;

/** What a client says to a server. */
public sealed interface ClientMessage extends Cue {

    /**
     * Asks for the first {@code wantedBytes} of a video.
     *
     * @param redirected whether another server sent the client here
     */
    record Request(long id, Video video, long wantedBytes, boolean redirected) implements ClientMessage {

        public Request afterRedirect() {
            return new Request(id, video, wantedBytes, true);
        }
    }
}
