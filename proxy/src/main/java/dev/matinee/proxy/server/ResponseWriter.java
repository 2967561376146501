package dev.matinee.proxy.server;

import dev.matinee.proxy.cache.FutureCallbacks;
import dev.matinee.proxy.cache.LookupResult;
import dev.matinee.proxy.cache.SliceSource;
import dev.matinee.proxy.http.ByteRange;
import dev.matinee.proxy.http.Headers;
import dev.matinee.proxy.upstream.BodyReader;
import dev.matinee.proxy.upstream.UpstreamResponse;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelOption;
import io.netty.channel.DefaultFileRegion;
import io.netty.channel.EventLoop;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.ReferenceCountUtil;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Writes one response to a client's connection. It is used only on that connection's event loop.
 *
 * <p>The writer owns the sources that the response is read from, and releases them whether the response finishes or is
 * aborted. The other classes wait for futures through {@link #await}, so that none continues after the client has
 * disconnected.
 */
final class ResponseWriter {
    /**
     * Up to this many bytes are copied into a buffer, so that they can leave in one write with the header. A longer
     * range is sent by the kernel straight from the file, or in pieces of this size under TLS.
     */
    private static final int MAX_COPIED_BYTES = 32 * 1024;

    private final Channel channel;
    private final HttpRequest request;
    private final ProxyCounters counters;
    private final Consumer<ResponseWriter> onDone;
    private final List<Runnable> releaseActions = new ArrayList<>(2);

    private final BooleanSupplier mayKeepAlive;
    private Runnable whenEnded = () -> {};
    private @Nullable DefaultFileRegion regionInTransfer;

    /** Null until the header has been written. */
    private @Nullable HttpResponse header;

    private CacheStatus cacheStatus = CacheStatus.REFUSED;
    private long sentBytes;
    /**
     * The number of body bytes that the header announced, or -1 if that is unknown or the header has not been written.
     */
    private long contentLength = -1;

    /** Whether the bytes that are being sent come from a fetch that another request started. */
    private boolean sharesFetch;

    private boolean keepsAlive;
    private boolean waiting;
    private boolean done;

    ResponseWriter(
            Channel channel,
            HttpRequest request,
            ProxyCounters counters,
            BooleanSupplier mayKeepAlive,
            Consumer<ResponseWriter> onDone) {
        this.channel = channel;
        this.request = request;
        this.counters = counters;
        this.onDone = onDone;
        this.mayKeepAlive = mayKeepAlive;
    }

    EventLoop loop() {
        return channel.eventLoop();
    }

    /** Takes ownership of the source until the next {@link #release} or the end of the response. */
    void hold(LookupResult.Bytes bytes) {
        releaseActions.add(bytes.source()::release);
        sharesFetch = bytes.collapsed() && bytes.source().kind() != SliceSource.Kind.DISK;
    }

    void hold(BodyReader upstream) {
        releaseActions.add(upstream::close);
        sharesFetch = false;
    }

    /** Sets an action that runs once the response has finished or has been aborted. */
    void whenEnded(Runnable action) {
        whenEnded = action;
    }

    /** Releases every source and upstream response that is held. */
    void release() {
        releaseActions.forEach(Runnable::run);
        releaseActions.clear();
    }

    /** Like the other {@code await}. A failure becomes a 502 or 504, or aborts a response that has begun. */
    <T> void await(CompletableFuture<T> future, Consumer<T> then) {
        await(future, then, this::fail);
    }

    /**
     * Runs a callback on the event loop when the future completes, or at once if it is complete. If the response has
     * ended by then, neither callback runs and the future's value is released.
     */
    <T> void await(CompletableFuture<T> future, Consumer<T> then, Consumer<Throwable> onFailure) {
        waiting = true;
        if (!future.isDone()) {
            channel.flush();
        }
        FutureCallbacks.then(
                future,
                future.isDone() ? Runnable::run : loop(),
                value -> {
                    waiting = false;
                    if (done) {
                        discard(value);
                    } else {
                        then.accept(value);
                    }
                },
                failure -> {
                    waiting = false;
                    if (!done) {
                        onFailure.accept(failure);
                    }
                });
    }

    /** Releases the result of a look-up, a request or a read that nobody wants any longer. */
    static void discard(Object value) {
        if (value instanceof LookupResult.Bytes bytes) {
            bytes.source().release();
        } else if (value instanceof UpstreamResponse upstream) {
            upstream.close();
        } else if (value instanceof Optional<?> piece) {
            piece.ifPresent(ReferenceCountUtil::release);
        }
    }

    /** Ends the response because the origin has failed. */
    void fail(Throwable cause) {
        if (header != null) {
            abort();
        } else if (UpstreamResponse.isTimeout(cause)) {
            refuse(HttpResponseStatus.GATEWAY_TIMEOUT, "the origin did not answer in time");
        } else {
            refuse(HttpResponseStatus.BAD_GATEWAY, "the origin could not be reached, or its answer was not valid");
        }
    }

    /** Tells a client that waits for it to go on with its request's body. */
    void inviteBody() {
        if (HttpUtil.is100ContinueExpected(request)) {
            // It passes the encoder by as bytes, since that would take it for the one response to this request.
            channel.pipeline()
                    .context(HttpServerCodec.class)
                    .writeAndFlush(Unpooled.copiedBuffer("HTTP/1.1 100 Continue\r\n\r\n", StandardCharsets.US_ASCII))
                    .addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
        }
    }

    /** Sends a complete error response, with the reason as its body. */
    void refuse(HttpResponseStatus errorStatus, String reason) {
        ByteBuf text = Unpooled.copiedBuffer(reason + "\n", StandardCharsets.UTF_8);
        HttpResponse response = new DefaultHttpResponse(HttpVersion.HTTP_1_1, errorStatus);
        response.headers()
                .set(HttpHeaderNames.CONTENT_TYPE, "text/plain; charset=utf-8")
                .set(HttpHeaderNames.CONTENT_LENGTH, text.readableBytes())
                .set(HttpHeaderNames.ALLOW, "GET, HEAD, OPTIONS");
        begin(response, CacheStatus.REFUSED, false);
        write(new DefaultHttpContent(text), () -> {
            sentBytes = contentLength;
            finish();
        });
    }

    /**
     * Writes the header, after adding the framing, Date and Cache-Status fields. It is flushed with the next write or
     * wait.
     */
    void begin(HttpResponse response, CacheStatus cacheStatus, boolean collapsed) {
        this.header = response;
        this.cacheStatus = cacheStatus;
        int status = response.status().code();
        counters.countResponse(cacheStatus);
        keepsAlive = mayKeepAlive.getAsBoolean() && HttpUtil.isKeepAlive(request);
        if (!response.headers().contains(HttpHeaderNames.DATE)) {
            response.headers().set(HttpHeaderNames.DATE, Headers.dateOfNow());
        }
        boolean hasBody = status != 204 && status != 304 && !request.method().equals(HttpMethod.HEAD);
        contentLength = hasBody ? HttpUtil.getContentLength(response, -1L) : 0;
        if (contentLength < 0 && request.protocolVersion().equals(HttpVersion.HTTP_1_1)) {
            HttpUtil.setTransferEncodingChunked(response, true);
        } else if (contentLength < 0) {
            keepsAlive = false;
        }
        if (!keepsAlive || !request.protocolVersion().isKeepAliveDefault()) {
            response.headers()
                    .set(HttpHeaderNames.CONNECTION, keepsAlive ? HttpHeaderValues.KEEP_ALIVE : HttpHeaderValues.CLOSE);
        }
        response.headers().add(Headers.CACHE_STATUS, cacheStatus.fieldValue(collapsed));
        channel.write(response).addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
    }

    /** Sends a prefix of these bytes, and passes its length to the callback once it has been written to the socket. */
    void send(SliceSource source, ByteRange bytes, LongConsumer then) {
        long offset = bytes.from() - source.range().from();
        if (bytes.bytes() > MAX_COPIED_BYTES && channel.pipeline().get(SslHandler.class) == null) {
            regionInTransfer = new BorrowedRegion(source.file(), offset, bytes.bytes());
            write(regionInTransfer, () -> then.accept(countSent(source.kind(), bytes.bytes())));
            return;
        }
        ByteBuf piece = channel.alloc().ioBuffer((int) Math.min(MAX_COPIED_BYTES, bytes.bytes()));
        int read = read(source.file(), offset, piece, (int) Math.min(MAX_COPIED_BYTES, bytes.bytes()));
        if (read > 0) {
            send(source.kind(), piece, () -> then.accept(read));
        } else {
            piece.release();
            abort();
        }
    }

    private static int read(FileChannel file, long offset, ByteBuf into, int bytes) {
        try {
            return into.writeBytes(file, offset, bytes);
        } catch (IOException e) {
            return -1;
        }
    }

    /** Sends and releases a buffer, and runs the callback once the buffer has been written to the socket. */
    void send(SliceSource.Kind from, ByteBuf piece, Runnable then) {
        int bytes = piece.readableBytes();
        write(new DefaultHttpContent(piece), () -> {
            countSent(from, bytes);
            then.run();
        });
    }

    private long countSent(SliceSource.Kind from, long bytes) {
        regionInTransfer = null;
        sentBytes += bytes;
        counters.countSentBytes(from, bytes);
        if (sharesFetch) {
            counters.countCollapsedBytes(bytes);
        }
        return bytes;
    }

    private void write(Object message, Runnable then) {
        channel.writeAndFlush(message).addListener(written -> {
            if (!written.isSuccess()) {
                abort();
            } else if (!done) {
                then.run();
            }
        });
    }

    /** Ends the response. If the body differs from its announced length, aborts so that it cannot pass for complete. */
    void finish() {
        if (contentLength >= 0 && sentBytes != contentLength) {
            abort();
        } else {
            write(LastHttpContent.EMPTY_LAST_CONTENT, this::end);
        }
    }

    /** Closes the connection, which is the only way in HTTP/1.1 to signal that a response is incomplete. */
    void abort() {
        if (!done) {
            counters.countAbortedResponse();
            if (contentLength < 0
                    && channel.isActive()
                    && !request.protocolVersion().equals(HttpVersion.HTTP_1_1)) {
                // In HTTP/1.0 a normal close ends a body of unknown length, so only a TCP reset shows that the body is
                // incomplete.
                channel.config().setOption(ChannelOption.SO_LINGER, 0);
            }
            keepsAlive = false;
            done = true;
            channel.close().addListener(ChannelFutureListener.CLOSE);
            end();
        }
    }

    private void end() {
        done = true;
        release();
        whenEnded.run();
        onDone.accept(this);
    }

    /** Returns whether the connection may carry another request. */
    boolean keepsAlive() {
        return keepsAlive;
    }

    HttpRequest request() {
        return request;
    }

    ResponseSummary summary() {
        return header == null ? ResponseSummary.NOT_BEGUN : ResponseSummary.of(header, cacheStatus);
    }

    /** Returns the body bytes written so far, including the progress of a file transfer that is under way. */
    long sentBytes() {
        return sentBytes + (regionInTransfer == null ? 0 : regionInTransfer.transferred());
    }

    /**
     * Returns whether the response waits for a peer, the origin or the disk, so that the client is not the one idling.
     */
    boolean isWaiting() {
        return waiting;
    }
}
