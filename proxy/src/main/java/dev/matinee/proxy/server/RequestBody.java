package dev.matinee.proxy.server;

import dev.matinee.proxy.upstream.BodyReader;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.LastHttpContent;
import java.io.EOFException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The body of a client's request, as it arrives. It holds only a few pieces, and has the connection stop reading
 * meanwhile. It is used on that connection's event loop.
 */
final class RequestBody implements BodyReader {
    private static final int MAX_BUFFERED_PIECES = 8;

    private final Runnable onRoomChanged;
    private final Deque<ByteBuf> pieces = new ArrayDeque<>();
    private @Nullable CompletableFuture<Optional<ByteBuf>> pendingRead;
    private boolean complete;
    private boolean closed;

    RequestBody(Runnable onRoomChanged) {
        this.onRoomChanged = onRoomChanged;
    }

    /** Takes the next part of the body, which stays the caller's to release. */
    void receive(HttpContent content) {
        if (content.decoderResult().isFailure()) {
            close();
            return;
        }
        if (!closed && content.content().isReadable()) {
            pieces.add(content.content().retain());
        }
        complete = content instanceof LastHttpContent;
        deliver();
    }

    boolean isFull() {
        return pieces.size() >= MAX_BUFFERED_PIECES;
    }

    boolean isComplete() {
        return complete;
    }

    @Override
    public CompletableFuture<Optional<ByteBuf>> read() {
        CompletableFuture<Optional<ByteBuf>> next = new CompletableFuture<>();
        pendingRead = next;
        deliver();
        return next;
    }

    private void deliver() {
        CompletableFuture<Optional<ByteBuf>> waiting = pendingRead;
        if (waiting != null && closed) {
            pendingRead = null;
            waiting.completeExceptionally(new EOFException("the client has not sent the whole body"));
        } else if (waiting != null && (complete || !pieces.isEmpty())) {
            pendingRead = null;
            waiting.complete(Optional.ofNullable(pieces.poll()));
        }
        onRoomChanged.run();
    }

    @Override
    public void close() {
        closed = true;
        pieces.forEach(ByteBuf::release);
        pieces.clear();
        deliver();
    }
}
