package dev.matinee.proxy.server;

import dev.matinee.core.BadInputException;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.ssl.SslContext;
import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A listening port, for clients or for peers. It gives each accepted connection to a {@link ClientConnection}, and
 * limits how many are open.
 */
final class HttpListener {
    private static final int BACKLOG = 4096;

    private final ServeSettings settings;
    private final RequestRouter router;
    private final Optional<AccessLogWriter> log;
    private final ProxyCounters counters;
    private final Set<ClientConnection> connections = ConcurrentHashMap.newKeySet();
    private @Nullable Channel serverChannel;
    private volatile boolean stopping;

    HttpListener(ServeSettings settings, RequestRouter router, ProxyCounters counters, Optional<AccessLogWriter> log) {
        this.settings = settings;
        this.router = router;
        this.counters = counters;
        this.log = log;
    }

    /** Binds the port, and returns its number. Port 0 chooses any free port. */
    int listen(EventLoopGroup loops, String host, int port, Optional<SslContext> tls) {
        ChannelFuture bound = new ServerBootstrap()
                .group(loops)
                .channel(NioServerSocketChannel.class)
                .option(ChannelOption.SO_BACKLOG, BACKLOG)
                .option(ChannelOption.SO_REUSEADDR, true)
                .childHandler(new ChannelInitializer<SocketChannel>() {
                    @Override
                    protected void initChannel(SocketChannel channel) {
                        tls.ifPresent(context -> channel.pipeline().addLast(context.newHandler(channel.alloc())));
                        accept(channel);
                    }
                })
                .bind(host, port)
                .awaitUninterruptibly();
        if (!bound.isSuccess()) {
            throw new BadInputException("cannot listen on " + host + ":" + port + ": "
                    + bound.cause().getMessage());
        }
        serverChannel = bound.channel();
        return ((InetSocketAddress) serverChannel.localAddress()).getPort();
    }

    /**
     * Sets up a new connection. Connections over the limit are answered with a 503. Beyond twice the limit they are
     * closed at once, since even that answer would cost too much.
     */
    private void accept(Channel channel) {
        int maxConnections = settings.maxConnections();
        if (connections.size() >= 2L * maxConnections) {
            channel.close().addListener(ChannelFutureListener.CLOSE);
            return;
        }
        ClientConnection connection = new ClientConnection(
                this, channel, connections.size() < maxConnections, settings.idleTimeout(), router, counters);
        connections.add(connection);
        channel.closeFuture().addListener(closed -> connections.remove(connection));
        int maxHeaderBytes = settings.maxHeaderBytes();
        channel.pipeline()
                .addLast(
                        new HttpServerCodec(new HttpDecoderConfig()
                                .setMaxInitialLineLength(maxHeaderBytes)
                                .setMaxHeaderSize(maxHeaderBytes)),
                        connection);
    }

    /** Stops accepting connections and closes the idle ones. A busy connection closes when its response has ended. */
    void stop() {
        stopping = true;
        if (serverChannel != null) {
            serverChannel.close().awaitUninterruptibly();
        }
        connections.forEach(ClientConnection::closeIfIdle);
    }

    void log(Channel channel, ResponseWriter writer) {
        log.ifPresent(it -> it.add(channel.remoteAddress(), writer.request(), writer.summary(), writer.sentBytes()));
    }

    int connections() {
        return connections.size();
    }

    boolean isStopping() {
        return stopping;
    }
}
