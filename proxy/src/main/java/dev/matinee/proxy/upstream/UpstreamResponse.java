package dev.matinee.proxy.upstream;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ConnectTimeoutException;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpStatusClass;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.io.EOFException;
import java.io.IOException;
import java.net.ConnectException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * A response that is arriving from the origin or a peer. The socket is read only as fast as the pieces of the body are
 * asked for, which applies a slow client's backpressure to the server.
 *
 * <p>One reader at a time may use the response, from any thread: {@link #read}, {@link #unread} and {@link #close} each
 * queue a task on the connection's event loop, which owns the mutable state.
 */
public final class UpstreamResponse implements BodyReader {
    /** Reading from the socket pauses when this many pieces are waiting for the reader. */
    private static final int MAX_BUFFERED_PIECES = 2;

    private final Channel channel;
    private final Duration timeout;
    private final Runnable returnToPool;
    private final CompletableFuture<UpstreamResponse> headerReceived = new CompletableFuture<>();
    private final Deque<ByteBuf> pieces = new ArrayDeque<>();

    private @Nullable HttpResponse response;
    private @Nullable CompletableFuture<Optional<ByteBuf>> pendingRead;
    private @Nullable Future<?> deadline;
    private @Nullable Throwable failure;
    private boolean complete;

    UpstreamResponse(Channel channel, Duration timeout, Runnable returnToPool) {
        this.channel = channel;
        this.timeout = timeout;
        this.returnToPool = returnToPool;
    }

    /** Returns whether the exception, or any of its causes, is a time-out in connecting or in waiting for data. */
    public static boolean isTimeout(Throwable cause) {
        return cause instanceof TimeoutException
                || cause instanceof ConnectTimeoutException
                || (cause.getCause() != null && isTimeout(cause.getCause()));
    }

    /** Returns whether the exception, or any of its causes, says that nothing listens at the server's address. */
    public static boolean isRefusal(Throwable cause) {
        return !isTimeout(cause)
                && (cause instanceof ConnectException || (cause.getCause() != null && isRefusal(cause.getCause())));
    }

    CompletableFuture<UpstreamResponse> awaitHeader() {
        startWaiting();
        return headerReceived;
    }

    /** Gives the server its whole time-out again, because more of the request has just been sent. */
    void restartTimeout() {
        if (!headerReceived.isDone()) {
            stopWaiting();
            startWaiting();
        }
    }

    /** Returns the status line and the header. */
    public HttpResponse response() {
        return requireNonNull(response);
    }

    @Override
    public CompletableFuture<Optional<ByteBuf>> read() {
        CompletableFuture<Optional<ByteBuf>> next = new CompletableFuture<>();
        channel.eventLoop().execute(() -> {
            pendingRead = next;
            deliver();
        });
        return next;
    }

    /** Puts a piece back, so that the next read returns it. The caller must not release the piece. */
    public void unread(ByteBuf piece) {
        channel.eventLoop().execute(() -> pieces.addFirst(piece));
    }

    /** Discards the unread pieces, and closes the connection unless the response has arrived in full. */
    @Override
    public void close() {
        try {
            channel.eventLoop().execute(() -> {
                pieces.forEach(ByteBuf::release);
                pieces.clear();
                fail(new EOFException("no longer wanted"));
            });
        } catch (RejectedExecutionException shuttingDown) {
            // The event loop has ended, and has closed the connection.
        }
    }

    void receive(HttpObject part) {
        if (part.decoderResult().isFailure() || failure != null) {
            ReferenceCountUtil.release(part);
            fail(new IOException("not a valid response", part.decoderResult().cause()));
        } else if (part instanceof HttpResponse received) {
            // An interim response, such as 103, is skipped together with the empty body that the decoder gives it.
            response = received.status().codeClass() == HttpStatusClass.INFORMATIONAL ? null : received;
            if (response != null) {
                stopWaiting();
                headerReceived.complete(this);
            }
        } else if (part instanceof HttpContent content && response != null) {
            onContent(content, response);
        }
    }

    private void onContent(HttpContent content, HttpResponse header) {
        if (content.content().isReadable()) {
            pieces.add(content.content());
        } else {
            content.release();
        }
        complete = content instanceof LastHttpContent;
        channel.config().setAutoRead(complete || pieces.size() < MAX_BUFFERED_PIECES);
        if (complete && HttpUtil.isKeepAlive(header)) {
            returnToPool.run();
        } else if (complete) {
            channel.close().addListener(ChannelFutureListener.CLOSE);
        }
        deliver();
    }

    void fail(Throwable cause) {
        if (!complete && failure == null) {
            failure = cause;
            stopWaiting();
            channel.close().addListener(ChannelFutureListener.CLOSE);
            headerReceived.completeExceptionally(cause);
            deliver();
        }
    }

    /** Completes the pending read if there is a piece, an end or a failure to report, and otherwise waits for one. */
    private void deliver() {
        CompletableFuture<Optional<ByteBuf>> waiting = pendingRead;
        if (waiting == null) {
            return;
        }
        if (pieces.isEmpty() && !complete && failure == null) {
            startWaiting();
            return;
        }
        pendingRead = null;
        stopWaiting();
        if (pieces.isEmpty() && failure != null) {
            waiting.completeExceptionally(failure);
        } else {
            waiting.complete(Optional.ofNullable(pieces.poll()));
        }
    }

    /** Resumes reading and starts the time-out, which runs only while a reader is waiting for the server. */
    private void startWaiting() {
        channel.config().setAutoRead(true);
        if (deadline == null) {
            deadline = channel.eventLoop()
                    .schedule(
                            () -> fail(new TimeoutException("no answer in time")),
                            timeout.toMillis(),
                            TimeUnit.MILLISECONDS);
        }
    }

    private void stopWaiting() {
        if (deadline != null) {
            deadline.cancel(false);
            deadline = null;
        }
    }
}
