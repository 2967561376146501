package dev.matinee.node.status;

import dev.matinee.core.BadInputException;
import dev.matinee.node.host.ClusterNode;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.DateFormatter;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.QueryStringDecoder;
import io.netty.handler.timeout.ReadTimeoutHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Date;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * A small HTTP server for status pages. It has one thread, passes any method but GET and HEAD to its {@link Commands},
 * and closes each connection after one request.
 */
public final class StatusServer {
    /** The start of the line on which a node prints the URL of its status pages. */
    public static final String SERVING = "status at ";

    private static final int IDLE_SECONDS = 10;

    /** Answers the requests that are not for a page. */
    public interface Commands {
        Commands NONE = (request, client) -> CompletableFuture.completedFuture(HttpPage.text(405, "read-only"));

        /** Returns the response. It must not block, and must complete within a few seconds. */
        CompletableFuture<HttpPage> answer(HttpRequest request, InetAddress client);
    }

    private StatusServer() {}

    /** Starts serving a node's pages until the JVM ends, and returns their base URL. */
    public static String start(ClusterNode node, String host, int port) {
        return start(new NodePages(node)::pageAt, Commands.NONE, host, port);
    }

    /**
     * Starts serving until the JVM ends, and returns the base URL.
     *
     * @param pages returns the response for a path, which is given without its query
     * @param port the port to listen on, or zero for any free one
     */
    public static String start(Function<String, HttpPage> pages, Commands commands, String host, int port) {
        ChannelFuture bound = new ServerBootstrap()
                .group(new MultiThreadIoEventLoopGroup(
                        1, new DefaultThreadFactory("status", true), NioIoHandler.newFactory()))
                .channel(NioServerSocketChannel.class)
                .childHandler(new ChannelInitializer<SocketChannel>() {
                    @Override
                    protected void initChannel(SocketChannel channel) {
                        channel.pipeline()
                                .addLast(
                                        new ReadTimeoutHandler(IDLE_SECONDS),
                                        new HttpServerCodec(),
                                        new Responder(pages, commands));
                    }
                })
                .bind(host, port)
                .awaitUninterruptibly();
        if (!bound.isSuccess()) {
            throw new BadInputException("cannot serve status on " + host + ":" + port + ": "
                    + bound.cause().getMessage());
        }
        return "http://" + host + ":" + ((InetSocketAddress) bound.channel().localAddress()).getPort();
    }

    private static final class Responder extends SimpleChannelInboundHandler<HttpRequest> {
        private final Function<String, HttpPage> pages;

        private final Commands commands;

        Responder(Function<String, HttpPage> pages, Commands commands) {
            this.commands = commands;
            this.pages = pages;
        }

        @Override
        protected void channelRead0(ChannelHandlerContext context, HttpRequest request) {
            InetAddress client = ((InetSocketAddress) context.channel().remoteAddress()).getAddress();
            pageFor(request, client).thenAccept(page -> send(context, page)).exceptionally(failure -> {
                exceptionCaught(context, failure);
                return null;
            });
        }

        private static void send(ChannelHandlerContext context, HttpPage page) {
            FullHttpResponse response = new DefaultFullHttpResponse(
                    HttpVersion.HTTP_1_1,
                    HttpResponseStatus.valueOf(page.status()),
                    Unpooled.copiedBuffer(page.body(), StandardCharsets.UTF_8));
            response.headers()
                    .set(HttpHeaderNames.CONTENT_TYPE, page.contentType())
                    .set(HttpHeaderNames.CONTENT_LENGTH, response.content().readableBytes())
                    .set(HttpHeaderNames.DATE, DateFormatter.format(Date.from(Instant.now())))
                    .set(HttpHeaderNames.ALLOW, "GET, HEAD")
                    .set(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE);
            context.writeAndFlush(response).addListener(ChannelFutureListener.CLOSE);
        }

        private CompletableFuture<HttpPage> pageFor(HttpRequest request, InetAddress client) {
            if (request.decoderResult().isFailure()) {
                return CompletableFuture.completedFuture(HttpPage.text(400, "not a valid request"));
            }
            boolean reads =
                    request.method().equals(HttpMethod.GET) || request.method().equals(HttpMethod.HEAD);
            return reads
                    ? CompletableFuture.completedFuture(pages.apply(new QueryStringDecoder(request.uri()).rawPath()))
                    : commands.answer(request, client);
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            context.channel().close().addListener(ChannelFutureListener.CLOSE);
        }
    }
}
