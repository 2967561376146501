package dev.matinee.protocol.server;

import dev.matinee.core.catalog.Video;
import java.util.List;

/**
 * What a client says to a server.
 *
 * <p>A viewer who pauses or jumps closes its stream, and later asks for the rest as a new request. So servers need to
 * know only that streams come and go.
 */
public sealed interface ClientMessage extends Cue {

    /**
     * Asks for a video from a position to its end.
     *
     * @param redirected whether another server sent the client here
     * @param avoid servers that the client has found dead, which may be news to this one
     */
    record Request(long id, Video video, long fromByte, boolean redirected, List<ServerId> avoid)
            implements ClientMessage {

        public Request(long id, Video video, long fromByte) {
            this(id, video, fromByte, false, List.of());
        }

        public Request avoiding(List<ServerId> dead) {
            return new Request(id, video, fromByte, redirected, List.copyOf(dead));
        }

        public long wantedBytes() {
            return video.sizeBytes() - fromByte;
        }

        public Request afterRedirect() {
            return new Request(id, video, fromByte, true, avoid);
        }
    }

    /** Ends a stream early. It goes to the server that answered the request. */
    record Close(long requestId) implements ClientMessage {}
}
