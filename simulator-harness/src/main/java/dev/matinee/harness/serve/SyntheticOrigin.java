package dev.matinee.harness.serve;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.RunFailedException;
import dev.matinee.core.settings.Micros;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.topology.LinkLayout;
import dev.matinee.node.transport.Endpoint;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpVersion;
import java.net.InetSocketAddress;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An HTTP origin on loopback that serves every {@link SyntheticVideo}, whole or by range. Each response begins after
 * the scenario's origin latency, and all of them share its origin bandwidth.
 */
final class SyntheticOrigin {
    private static final Pattern RANGE = Pattern.compile("bytes=(\\d{1,18})-(\\d{1,18})");

    /** A connection takes further pieces until this much waits in the JVM. It is more than one piece. */
    private static final int MAX_UNWRITTEN_BYTES = 1 << 19;

    private final WallClockLoop loop;
    private final OriginLedger ledger;
    private final OriginPacer pacer;
    private final long seed;
    private final long latencyMicros;

    /** How many responses are waiting for the latency to pass. */
    private int delayedResponses;

    SyntheticOrigin(Scenario scenario, WallClockLoop loop, OriginLedger ledger) {
        this.loop = loop;
        this.ledger = ledger;
        this.pacer = new OriginPacer(loop, scenario.links().capacityOf(LinkLayout.ORIGIN_LINK));
        this.seed = scenario.streams().seed();
        this.latencyMicros = scenario.originLatencyMicros();
    }

    /** Opens a free port, which stays open as long as the loop does, and returns the origin's URL. */
    String listen() {
        ChannelFuture bound = new ServerBootstrap()
                .group(loop.sockets())
                .channel(NioServerSocketChannel.class)
                .childHandler(new ChannelInitializer<SocketChannel>() {
                    @Override
                    protected void initChannel(SocketChannel channel) {
                        channel.config().setWriteBufferHighWaterMark(MAX_UNWRITTEN_BYTES);
                        channel.pipeline().addLast(new HttpServerCodec(), new OriginConnection(channel));
                    }
                })
                .bind(Endpoint.LOOPBACK, 0);
        if (!loop.runUntil(bound::isDone, Micros.MINUTE) || !bound.isSuccess()) {
            throw new RunFailedException("the origin could not listen on loopback: " + bound.cause());
        }
        return "http://" + Endpoint.LOOPBACK + ":"
                + ((InetSocketAddress) bound.channel().localAddress()).getPort();
    }

    /** Returns whether the origin is at work on a response, and not only waiting for a proxy to read. */
    boolean isBusy() {
        return delayedResponses > 0 || pacer.isBusy();
    }

    private static HttpResponse warmUpResponse() {
        HttpResponse response = new DefaultFullHttpResponse(
                HttpVersion.HTTP_1_1, HttpResponseStatus.OK, Unpooled.wrappedBuffer(new byte[1]));
        response.headers()
                .set(HttpHeaderNames.CONTENT_LENGTH, 1)
                .set(HttpHeaderNames.CACHE_CONTROL, HttpHeaderValues.NO_STORE);
        return response;
    }

    /** One connection from a proxy, which sends its next request only after the response to the last. */
    private final class OriginConnection extends SimpleChannelInboundHandler<HttpRequest> implements OriginPacer.Body {
        private final Channel channel;

        /** The video of the present response, or null between responses. */
        private @Nullable SyntheticVideo video;

        private long position;
        private long toByte;

        /** Whether the body waits for the proxy to read, and so has no turn on the link. */
        private boolean blocked;

        OriginConnection(Channel channel) {
            this.channel = channel;
        }

        @Override
        protected void channelRead0(ChannelHandlerContext context, HttpRequest request) {
            if (request.uri().equals(ProxyWarmer.PATH)) {
                send(warmUpResponse());
                return;
            }
            loop.post(() -> SyntheticVideo.atPath(seed, request.uri())
                    .filter(asked -> video == null)
                    .ifPresentOrElse(asked -> begin(asked, request), this::close));
        }

        private void begin(SyntheticVideo asked, HttpRequest request) {
            Matcher range = RANGE.matcher(request.headers().get(HttpHeaderNames.RANGE, ""));
            boolean isPartial = range.matches();
            position = isPartial ? Long.parseLong(range.group(1)) : 0;
            toByte = Math.min(asked.sizeBytes(), isPartial ? Long.parseLong(range.group(2)) + 1 : Long.MAX_VALUE);
            if (position >= toByte) {
                close();
                return;
            }
            video = asked;
            ledger.onOriginRequest(asked.id());
            delayedResponses++;
            loop.mediaClock().at(loop.mediaClock().nowMicros() + latencyMicros, () -> {
                delayedResponses--;
                send(headerOf(asked, isPartial));
                pacer.add(this);
            });
        }

        private HttpResponse headerOf(SyntheticVideo asked, boolean isPartial) {
            HttpResponse response = new DefaultHttpResponse(
                    HttpVersion.HTTP_1_1, isPartial ? HttpResponseStatus.PARTIAL_CONTENT : HttpResponseStatus.OK);
            response.headers()
                    .set(HttpHeaderNames.CONTENT_TYPE, "video/mp4")
                    .set(HttpHeaderNames.CONTENT_LENGTH, toByte - position)
                    .set(HttpHeaderNames.ETAG, "\"" + seed + "\"")
                    .set(HttpHeaderNames.CACHE_CONTROL, "max-age=31536000");
            if (isPartial) {
                response.headers()
                        .set(
                                HttpHeaderNames.CONTENT_RANGE,
                                "bytes " + position + "-" + (toByte - 1) + "/" + asked.sizeBytes());
            }
            return response;
        }

        @Override
        public long bytesLeft() {
            return channel.isActive() ? toByte - position : 0;
        }

        @Override
        public void write(int bytes) {
            SyntheticVideo sent = requireNonNull(video);
            if (channel.isActive()) {
                ledger.onOriginBytes(sent.id(), bytes);
                ByteBuf piece = sent.write(channel.alloc().ioBuffer(bytes), position, bytes);
                position += bytes;
                send(position == toByte ? new DefaultLastHttpContent(piece) : new DefaultHttpContent(piece));
            }
            if (bytesLeft() == 0) {
                video = null;
                ledger.onOriginResponseEnded(sent.id());
            } else {
                blocked = true;
                unblock();
            }
        }

        /** A closed connection gets one more turn too, in which its response ends. */
        private void unblock() {
            if (blocked && (channel.isWritable() || !channel.isActive())) {
                blocked = false;
                pacer.add(this);
            }
        }

        private void send(HttpObject part) {
            channel.writeAndFlush(part).addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
        }

        private void close() {
            channel.close().addListener(ChannelFutureListener.CLOSE);
        }

        @Override
        public void channelWritabilityChanged(ChannelHandlerContext context) {
            loop.post(this::unblock);
        }

        @Override
        public void channelInactive(ChannelHandlerContext context) {
            loop.post(this::unblock);
        }

        /** A proxy that is killed resets its connections. */
        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            close();
        }
    }
}
