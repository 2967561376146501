package dev.matinee.node.serve;

import dev.matinee.node.disk.Slice;
import dev.matinee.node.http.Ask;
import dev.matinee.node.http.Head;
import io.netty.channel.EventLoop;
import java.util.Optional;

/**
 * What an exchange needs next: one slice.
 *
 * @param head the version that it must be of, once that is settled
 * @param loop the exchange's own thread
 */
record Wish(Ask ask, Slice slice, Optional<Head> head, Reach reach, EventLoop loop) {
    /** How far the proxy may go for it. */
    enum Reach {
        /** For a peer's request, or {@code only-if-cached}. */
        CACHE,
        PEERS,
        ORIGIN,
        /** By a fetch of its own, after a shared one has failed it. */
        ORIGIN_ALONE
    }
}
