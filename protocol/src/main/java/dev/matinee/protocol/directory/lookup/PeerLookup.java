package dev.matinee.protocol.directory.lookup;

import dev.matinee.core.store.Holding;
import dev.matinee.protocol.directory.sync.PeerDirectory;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * One proxy's side of a way to find a peer's copy of a video. The proxy calls {@link #find} on a miss, calls
 * {@link #publish} when its store changes, and passes on the messages, timers and membership changes that it receives.
 */
public interface PeerLookup {
    /**
     * Looks for a peer that has more of the video than this proxy does.
     *
     * @param ownBytes how many bytes this proxy's own store has served
     * @param found called once, during this call or later, with the peer, or with empty if none was found
     */
    void find(Request request, long ownBytes, Consumer<Optional<ServerId>> found);

    void onMembership(ServerId server, boolean up);

    /** Handles changes to this proxy's own store. The caller reuses the list after the call. */
    default void publish(List<Holding> changes) {}

    default void onMessage(ServerId from, Message message) {}

    default void onTimer(Timer timer) {}

    /** Completes every {@link #find} that is waiting for replies, with the best peer so far. */
    default void completePending() {}

    /** Returns the only proxy that may store the video, or empty if this lookup lets any proxy store it. */
    default Optional<ServerId> ownerOf(Request request) {
        return Optional.empty();
    }

    /** Returns this proxy's indexes of what the other proxies hold, or empty if this lookup keeps none. */
    default Optional<PeerDirectory> directory() {
        return Optional.empty();
    }

    /** Returns the directory that sends this proxy's changes, even if it keeps no index of any proxy. */
    default Optional<PeerDirectory> publisher() {
        return directory();
    }
}
