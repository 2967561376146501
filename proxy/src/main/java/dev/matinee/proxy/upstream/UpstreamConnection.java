package dev.matinee.proxy.upstream;

import static java.util.Objects.requireNonNull;

import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpRequestEncoder;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import io.netty.util.concurrent.Future;
import java.io.EOFException;
import java.net.InetAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One connection to the origin or a peer, which carries one request at a time. It is closed if the server sends
 * anything beyond the response, since those bytes would be taken for the start of the next one. All of its state
 * belongs to its event loop.
 */
final class UpstreamConnection extends ChannelInboundHandlerAdapter {
    private static final int MAX_HEADER_BYTES = 64 * 1024;
    private static final int READ_BYTES = 64 * 1024;

    private final UpstreamServer server;
    private @Nullable Channel channel;
    private @Nullable UpstreamResponse current;
    private boolean expectsNoBody;

    private UpstreamConnection(UpstreamServer server) {
        this.server = server;
    }

    /** Connects to one of the server's addresses. The future completes on the loop. */
    static CompletableFuture<UpstreamConnection> open(EventLoop loop, UpstreamServer server, InetAddress address) {
        UpstreamConnection connection = new UpstreamConnection(server);
        CompletableFuture<UpstreamConnection> connected = new CompletableFuture<>();
        new Bootstrap()
                .group(loop)
                .channel(NioSocketChannel.class)
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, (int)
                        server.timeout().toMillis())
                .handler(new ChannelInitializer<SocketChannel>() {
                    @Override
                    protected void initChannel(SocketChannel channel) {
                        connection.setUp(channel);
                    }
                })
                .connect(address, server.address().getPort())
                .addListener(done -> {
                    if (done.isSuccess()) {
                        connected.complete(connection);
                    } else {
                        connected.completeExceptionally(done.cause());
                    }
                });
        return connected;
    }

    private void setUp(Channel opened) {
        channel = opened;
        server.tls()
                .ifPresent(tls -> opened.pipeline()
                        .addLast(tls.newHandler(
                                opened.alloc(),
                                server.address().getHostString(),
                                server.address().getPort())));
        opened.pipeline().addLast(new HttpRequestEncoder(), new ResponseDecoder(), this);
    }

    private Channel channel() {
        return requireNonNull(channel);
    }

    /**
     * Sends a request, and returns a future that completes when the response's header has arrived.
     *
     * @param onReusable is run when the connection could carry another request
     */
    CompletableFuture<UpstreamResponse> send(UpstreamRequest request, Runnable onReusable) {
        HttpRequest header = new DefaultHttpRequest(
                HttpVersion.HTTP_1_1,
                request.method(),
                server.basePath() + request.target(),
                request.fields()
                        .copy()
                        .set(HttpHeaderNames.HOST, server.authority())
                        .add(HttpHeaderNames.VIA, "1.1 matinee"));
        UpstreamResponse response =
                new UpstreamResponse(channel(), server.timeout(), () -> onResponseEnded(request, onReusable));
        current = response;
        expectsNoBody = request.method().equals(HttpMethod.HEAD);
        CompletableFuture<UpstreamResponse> answered = response.awaitHeader();
        channel().write(header).addListener(written -> failUnless(written, response));
        request.body().ifPresentOrElse(body -> sendNextPiece(body, response), () -> endRequest(response));
        return answered;
    }

    /** The next piece is read only when the last has been written, so the server sets the client's pace. */
    private void sendNextPiece(BodyReader body, UpstreamResponse response) {
        channel().flush();
        response.restartTimeout();
        body.read()
                .thenAccept(piece -> {
                    if (piece.isEmpty()) {
                        endRequest(response);
                    } else {
                        channel()
                                .writeAndFlush(new DefaultHttpContent(piece.get()))
                                .addListener(written -> {
                                    // A server may answer before it has read the body.
                                    // So the reading side reports a failed write.
                                    if (written.isSuccess()) {
                                        sendNextPiece(body, response);
                                    }
                                });
                    }
                })
                .exceptionally(failure -> {
                    response.fail(failure);
                    return null;
                });
    }

    private void endRequest(UpstreamResponse response) {
        channel()
                .writeAndFlush(LastHttpContent.EMPTY_LAST_CONTENT)
                .addListener(written -> failUnless(written, response));
    }

    private static void failUnless(Future<?> written, UpstreamResponse response) {
        if (!written.isSuccess()) {
            response.fail(written.cause());
        }
    }

    private void onResponseEnded(UpstreamRequest request, Runnable onReusable) {
        current = null;
        if (request.body().isPresent()) {
            // The server may have answered before the body's end.
            close();
        } else {
            // The decoder first goes through the rest of what it has read, and closes the connection if there is any.
            channel().eventLoop().execute(onReusable);
        }
    }

    boolean isOpen() {
        return channel().isActive();
    }

    void close() {
        channel().close().addListener(ChannelFutureListener.CLOSE);
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        if (current != null && message instanceof HttpObject part) {
            current.receive(part);
        } else {
            ReferenceCountUtil.release(message);
            close();
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        exceptionCaught(context, new EOFException("the connection was closed"));
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        if (current != null) {
            current.fail(cause);
        }
        close();
    }

    /** Netty's decoder would keep surplus bytes for the next response unless they made up a whole header. */
    private final class ResponseDecoder extends HttpResponseDecoder {
        ResponseDecoder() {
            super(new HttpDecoderConfig().setMaxHeaderSize(MAX_HEADER_BYTES).setMaxChunkSize(READ_BYTES));
        }

        @Override
        protected void decode(ChannelHandlerContext context, ByteBuf buffer, List<Object> out) throws Exception {
            if (current == null) {
                buffer.skipBytes(buffer.readableBytes());
                close();
            } else {
                super.decode(context, buffer, out);
            }
        }

        @Override
        protected boolean isContentAlwaysEmpty(HttpMessage message) {
            return expectsNoBody || super.isContentAlwaysEmpty(message);
        }
    }
}
