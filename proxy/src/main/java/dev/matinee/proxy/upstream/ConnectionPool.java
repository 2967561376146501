package dev.matinee.proxy.upstream;

import io.netty.channel.EventLoop;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.io.EOFException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/**
 * Sends HTTP/1.1 requests over connections that are kept alive and reused. There is a separate pool for each event loop
 * and server, so a response is handled on the thread that asked for it and no pool needs a lock.
 */
final class ConnectionPool {
    private static final int MAX_IDLE_PER_POOL = 32;

    /** Firewalls and load balancers forget an idle connection without a word, commonly after a minute. */
    private static final long MAX_IDLE_NANOS = TimeUnit.SECONDS.toNanos(30);

    /** Identifies a pool. Only this event loop's thread uses the pool and its connections. */
    private record PoolKey(EventLoop loop, UpstreamServer server) {}

    private record IdleConnection(UpstreamConnection connection, long sinceNanos) {}

    private final HostResolver resolver;
    private final Map<PoolKey, Deque<IdleConnection>> idle = new ConcurrentHashMap<>();

    ConnectionPool(HostResolver resolver) {
        this.resolver = resolver;
    }

    /**
     * Sends a request, and returns a future that completes when the response's header has arrived. Call it on the loop.
     *
     * @param repeatsAfterSilence whether a time-out on a connection that was idle is blamed on that connection
     */
    CompletableFuture<UpstreamResponse> request(
            EventLoop loop, UpstreamServer server, UpstreamRequest request, boolean repeatsAfterSilence) {
        PoolKey key = new PoolKey(loop, server);
        closeIdle(key, MAX_IDLE_NANOS);
        IdleConnection reused = request.isRepeatable() ? poolOf(key).pollLast() : null;
        if (reused == null) {
            return sendOnNewConnection(key, request);
        }
        return send(key, reused.connection(), request)
                .thenApply(ConnectionPool::rejectIdleTimeout)
                .exceptionallyCompose(cause -> {
                    if (UpstreamResponse.isTimeout(cause)) {
                        // The others have been idle for longer, and are no more likely to work.
                        closeIdle(key, 0);
                    }
                    return UpstreamResponse.isTimeout(cause) && !repeatsAfterSilence
                            ? CompletableFuture.failedFuture(cause)
                            : sendOnNewConnection(key, request);
                });
    }

    /** Some servers announce with a 408 that they are closing an idle connection. That can cross our request. */
    private static UpstreamResponse rejectIdleTimeout(UpstreamResponse upstream) {
        if (upstream.response().status().equals(HttpResponseStatus.REQUEST_TIMEOUT)) {
            upstream.close();
            throw new UncheckedIOException(new EOFException("the server has closed the idle connection"));
        }
        return upstream;
    }

    private Deque<IdleConnection> poolOf(PoolKey key) {
        return idle.computeIfAbsent(key, unused -> new ArrayDeque<>());
    }

    private void closeIdle(PoolKey key, long leastIdleNanos) {
        long nowNanos = System.nanoTime();
        poolOf(key).stream()
                .filter(entry -> nowNanos - entry.sinceNanos() >= leastIdleNanos)
                .forEach(entry -> entry.connection().close());
        poolOf(key).removeIf(entry -> !entry.connection().isOpen());
    }

    private CompletableFuture<UpstreamResponse> sendOnNewConnection(PoolKey key, UpstreamRequest request) {
        return resolver.resolve(key.server().address().getHostString())
                .orTimeout(key.server().timeout().toMillis(), TimeUnit.MILLISECONDS)
                .whenCompleteAsync((addresses, failure) -> {}, key.loop())
                .thenCompose(addresses -> connect(key, addresses))
                .thenCompose(connection -> send(key, connection, request));
    }

    /** Tries the addresses in turn. */
    private static CompletableFuture<UpstreamConnection> connect(PoolKey key, List<InetAddress> addresses) {
        CompletableFuture<UpstreamConnection> first =
                UpstreamConnection.open(key.loop(), key.server(), addresses.get(0));
        return addresses.size() == 1
                ? first
                : first.exceptionallyCompose(cause -> connect(key, addresses.subList(1, addresses.size())));
    }

    private CompletableFuture<UpstreamResponse> send(
            PoolKey key, UpstreamConnection connection, UpstreamRequest request) {
        return connection.send(request, () -> {
            Deque<IdleConnection> pool = poolOf(key);
            pool.add(new IdleConnection(connection, System.nanoTime()));
            if (pool.size() > MAX_IDLE_PER_POOL) {
                pool.remove().connection().close();
            }
        });
    }
}
