package dev.matinee.proxy.server;

import static java.util.Objects.requireNonNull;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * One accepted connection, from a client or a peer. It takes the connection's requests one at a time and in order, and
 * gives each to the {@link RequestRouter}. It also limits pipelining and closes the connection when it is idle. All of
 * its state belongs to the channel's event loop.
 */
final class ClientConnection extends SimpleChannelInboundHandler<HttpObject> {
    private static final int MAX_PIPELINED = 16;
    private static final int CHECKS_PER_TIMEOUT = 4;
    private static final long MAX_DISCARD_SECONDS = 10;

    private record ReceivedRequest(
            HttpRequest header, @Nullable RequestBody body) {}

    private final HttpListener listener;
    private final Channel channel;
    /** False if the connection is over the listener's limit, so that it gets only a 503. */
    private final boolean admitted;

    private final Duration idleTimeout;
    private final RequestRouter router;
    private final ProxyCounters counters;
    private final Deque<ReceivedRequest> pipelined = new ArrayDeque<>(1);

    /** The body of the latest request to arrive, and that of the one being answered. Each is null if there is none. */
    private @Nullable RequestBody arrivingBody;

    private @Nullable RequestBody currentBody;
    private @Nullable ResponseWriter current;
    private @Nullable Future<?> idleTimer;
    /** The number of finished responses plus their bytes. Only whether it has changed matters. */
    private long completedProgress;

    private long lastProgress;
    private int idleChecks;

    /** Whether the last response has been sent, and the connection waits only for the end of its request. */
    private boolean closing;

    ClientConnection(
            HttpListener listener,
            Channel channel,
            boolean admitted,
            Duration idleTimeout,
            RequestRouter router,
            ProxyCounters counters) {
        this.listener = listener;
        this.channel = channel;
        this.admitted = admitted;
        this.idleTimeout = idleTimeout;
        this.router = router;
        this.counters = counters;
    }

    @Override
    public void handlerAdded(ChannelHandlerContext context) {
        long millis = idleTimeout.toMillis() / CHECKS_PER_TIMEOUT;
        idleTimer =
                channel.eventLoop().scheduleWithFixedDelay(this::checkProgress, millis, millis, TimeUnit.MILLISECONDS);
    }

    /**
     * Closes the connection if, for the whole idle time-out, nothing was sent and no response waited for an upstream
     * server. Received bytes do not count as progress, so a client that sends its header slowly is closed too.
     */
    private void checkProgress() {
        long progress = completedProgress + (current == null ? 0 : current.sentBytes());
        idleChecks = progress == lastProgress && (current == null || !current.isWaiting()) ? idleChecks + 1 : 0;
        lastProgress = progress;
        if (idleChecks >= CHECKS_PER_TIMEOUT) {
            close();
        }
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, HttpObject message) {
        if (message instanceof HttpRequest request) {
            boolean hasBody = request.decoderResult().isSuccess()
                    && (HttpUtil.isTransferEncodingChunked(request) || HttpUtil.getContentLength(request, 0L) > 0);
            arrivingBody = hasBody ? new RequestBody(this::updateReading) : null;
            pipelined.add(new ReceivedRequest(request, arrivingBody));
            updateReading();
            takeNext();
        } else if (message instanceof HttpContent content && arrivingBody != null) {
            arrivingBody.receive(content);
            if (closing && arrivingBody.isComplete()) {
                close();
            }
        }
    }

    private void updateReading() {
        channel.config()
                .setAutoRead(pipelined.size() < MAX_PIPELINED && (arrivingBody == null || !arrivingBody.isFull()));
    }

    private void takeNext() {
        if (current != null || closing || pipelined.isEmpty() || !channel.isActive()) {
            return;
        }
        ReceivedRequest request = pipelined.remove();
        currentBody = request.body();
        updateReading();
        ResponseWriter writer =
                new ResponseWriter(channel, request.header(), counters, () -> mayKeepAlive(request), this::onDone);
        current = writer;
        if (admitted) {
            router.route(writer, request.header(), Optional.ofNullable(request.body()));
        } else {
            writer.refuse(HttpResponseStatus.SERVICE_UNAVAILABLE, "too many connections");
        }
    }

    /** It is asked as the response begins. A body that has not arrived in full by then ends the connection. */
    private boolean mayKeepAlive(ReceivedRequest request) {
        RequestBody body = request.body();
        return admitted
                && !listener.isStopping()
                && request.header().decoderResult().isSuccess()
                && (body == null || body.isComplete());
    }

    private void onDone(ResponseWriter writer) {
        listener.log(channel, writer);
        completedProgress += 1 + writer.sentBytes();
        current = null;
        RequestBody body = currentBody;
        currentBody = null;
        if (body != null) {
            body.close();
        }
        if (body != null && !body.isComplete() && !listener.isStopping()) {
            closeAfterBody();
        } else if (!writer.keepsAlive() || listener.isStopping()) {
            close();
        } else if (!pipelined.isEmpty()) {
            channel.eventLoop().execute(this::takeNext);
        }
    }

    /**
     * Discards the rest of a request's body, and then closes. Closing at once would reset the connection, and a client
     * that sends all before it reads would lose the response, such as a 401.
     */
    private void closeAfterBody() {
        closing = true;
        requireNonNull(idleTimer).cancel(false);
        idleTimer = channel.eventLoop().schedule(this::close, MAX_DISCARD_SECONDS, TimeUnit.SECONDS);
    }

    void closeIfIdle() {
        channel.eventLoop().execute(() -> {
            if (current == null) {
                close();
            }
        });
    }

    private void close() {
        channel.close().addListener(ChannelFutureListener.CLOSE);
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        requireNonNull(idleTimer).cancel(false);
        pipelined.forEach(request -> Optional.ofNullable(request.body()).ifPresent(RequestBody::close));
        if (current != null) {
            current.abort();
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        // A failed TLS handshake has an IOException as its cause.
        if (!(cause instanceof IOException) && !(cause.getCause() instanceof IOException)) {
            LoggerFactory.getLogger(ClientConnection.class).warn("Closing a connection", cause);
        }
        close();
    }
}
