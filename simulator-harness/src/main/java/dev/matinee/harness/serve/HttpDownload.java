package dev.matinee.harness.serve;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.RunFailedException;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.proxy.cache.FutureCallbacks;
import dev.matinee.proxy.http.ByteRange;
import dev.matinee.proxy.upstream.UpstreamClient;
import dev.matinee.proxy.upstream.UpstreamResponse;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpStatusClass;
import io.netty.handler.codec.http.HttpUtil;
import org.jspecify.annotations.Nullable;

/** One attempt of a client to get a range of a video from one proxy over HTTP. It checks every byte that arrives. */
final class HttpDownload {
    /** Hears how a download goes, on the driver's loop. It hears nothing once the download has been closed. */
    interface Listener {
        /** The proxy has begun a response with the right range, and has said this in its Cache-Status field. */
        void onHeader(HttpDownload download, String cacheStatus);

        /** The connection has ended or the body is complete. */
        void onEnd(HttpDownload download);

        /** A byte at or shortly after this position of the video is wrong. It is called at most once. */
        void onWrongBytes(HttpDownload download, long position);
    }

    private final WallClockLoop loop;
    private final ClientMessage.Request request;
    private final ServerId server;
    private final SyntheticVideo video;
    private final Listener listener;

    private @Nullable UpstreamResponse response;
    private long receivedBytes;
    private boolean hasWrongBytes;
    private boolean closed;

    HttpDownload(
            WallClockLoop loop,
            ClientMessage.Request request,
            ServerId server,
            SyntheticVideo video,
            Listener listener) {
        this.loop = loop;
        this.request = request;
        this.server = server;
        this.video = video;
        this.listener = listener;
    }

    ClientMessage.Request request() {
        return request;
    }

    ServerId server() {
        return server;
    }

    SyntheticVideo video() {
        return video;
    }

    long receivedBytes() {
        return receivedBytes;
    }

    void send(UpstreamClient proxy) {
        HttpHeaders fields = new DefaultHttpHeaders();
        if (request.wantedBytes() < video.sizeBytes()) {
            fields.set(HttpHeaderNames.RANGE, wantedRange().toRangeField());
        }
        FutureCallbacks.then(
                proxy.requestFromOrigin(loop.sockets(), HttpMethod.GET, video.path(), fields),
                Runnable::run,
                received -> loop.post(() -> onResponse(received)),
                failure -> end());
    }

    private ByteRange wantedRange() {
        return new ByteRange(request.fromByte(), request.fromByte() + request.wantedBytes());
    }

    /** A server error only says that this proxy cannot serve now. Any other unexpected response is a fault of it. */
    private void onResponse(UpstreamResponse received) {
        response = received;
        HttpResponse header = received.response();
        if (closed) {
            received.close();
        } else if (header.status().codeClass() == HttpStatusClass.SERVER_ERROR) {
            listener.onEnd(this);
        } else if (header.status().codeClass() == HttpStatusClass.SUCCESS
                && HttpUtil.getContentLength(header, -1L) == request.wantedBytes()) {
            listener.onHeader(this, header.headers().get("cache-status", ""));
        } else {
            throw new RunFailedException(
                    "a proxy has answered a request for " + request.wantedBytes() + " bytes of " + video.path()
                            + " with " + header.status() + " and " + HttpUtil.getContentLength(header, -1L) + " bytes");
        }
    }

    /** Reads the body to its end. The header must have arrived. */
    void readBody() {
        FutureCallbacks.then(
                requireNonNull(response).read(),
                Runnable::run,
                piece -> piece.ifPresentOrElse(this::onPiece, this::end),
                failure -> end());
    }

    private void onPiece(ByteBuf piece) {
        long position = request.fromByte() + receivedBytes;
        if (!hasWrongBytes && !video.matches(piece, position)) {
            hasWrongBytes = true;
            listener.onWrongBytes(this, position);
        }
        receivedBytes += piece.readableBytes();
        piece.release();
        if (!closed) {
            readBody();
        }
    }

    private void end() {
        loop.post(() -> {
            if (!closed) {
                listener.onEnd(this);
            }
        });
    }

    /** Stops reading, and closes the connection unless the whole response has arrived. */
    void close() {
        closed = true;
        if (response != null) {
            response.close();
        }
    }
}
