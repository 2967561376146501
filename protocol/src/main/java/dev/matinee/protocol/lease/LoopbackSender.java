package dev.matinee.protocol.lease;

import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.BiConsumer;

/**
 * Sends a server's messages, and short-circuits those that the server addresses to itself. They wait in a local queue
 * until {@link #deliverLocal}, take no time, cannot be lost, and are not counted as messages.
 */
public final class LoopbackSender<M extends Message> {
    private final Context context;
    private final BiConsumer<ServerId, M> handler;
    private final Deque<M> localQueue = new ArrayDeque<>();

    /** Creates a sender that passes each local message to the handler, with this server's id as its source. */
    public LoopbackSender(Context context, BiConsumer<ServerId, M> handler) {
        this.context = context;
        this.handler = handler;
    }

    public void send(ServerId to, M message) {
        if (to.equals(context.self())) {
            localQueue.add(message);
        } else {
            context.send(to, message);
        }
    }

    /**
     * Delivers the queued local messages, and any that they cause. The server calls this at the end of each input.
     * Delivering during {@link #send} instead would re-enter a component that is in the middle of changing its state.
     */
    public void deliverLocal() {
        while (!localQueue.isEmpty()) {
            handler.accept(context.self(), localQueue.remove());
        }
    }

    /** Returns whether a local message is still queued, which none may be between two inputs. */
    public boolean hasUndelivered() {
        return !localQueue.isEmpty();
    }
}
