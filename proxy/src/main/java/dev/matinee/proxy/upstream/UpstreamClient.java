package dev.matinee.proxy.upstream;

import io.netty.channel.EventLoop;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.ssl.SslContext;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.LongAdder;

/**
 * The proxy's HTTP client for the origin and for peers. Every request that the proxy sends goes through this class,
 * which chooses the TLS context and the time-out for the server, and keeps the counts for the metrics.
 *
 * <p>Each request must be made on the event loop that is passed with it. Its future completes on that loop when the
 * response's header has arrived.
 */
public final class UpstreamClient {
    private static final int MAX_REDIRECTS = 5;

    private final UpstreamServer origin;
    private final RedirectRules redirects;
    private final Optional<SslContext> peerTls;
    private final Duration peerTimeout;
    private final ConnectionPool connections = new ConnectionPool(new HostResolver(InetAddress::getAllByName));
    private final LongAdder originRequests = new LongAdder();
    private final LongAdder peerFailures = new LongAdder();

    /** Creates a client that follows no redirect. */
    public UpstreamClient(UpstreamServer origin, Optional<SslContext> peerTls, Duration peerTimeout) {
        this(origin, RedirectRules.NONE, peerTls, peerTimeout);
    }

    public UpstreamClient(
            UpstreamServer origin, RedirectRules redirects, Optional<SslContext> peerTls, Duration peerTimeout) {
        this.origin = origin;
        this.redirects = redirects;
        this.peerTls = peerTls;
        this.peerTimeout = peerTimeout;
    }

    public UpstreamServer origin() {
        return origin;
    }

    /** Sends the origin a request that has no body. */
    public CompletableFuture<UpstreamResponse> requestFromOrigin(
            EventLoop loop, HttpMethod method, String target, HttpHeaders fields) {
        return requestFromOrigin(loop, new UpstreamRequest(method, target, fields, Optional.empty()));
    }

    /** Sends a request to the origin, and counts it and each redirect that is followed, whether or not they succeed. */
    public CompletableFuture<UpstreamResponse> requestFromOrigin(EventLoop loop, UpstreamRequest request) {
        return sendAndFollow(loop, new RedirectRules.Hop(origin, request), MAX_REDIRECTS);
    }

    private CompletableFuture<UpstreamResponse> sendAndFollow(
            EventLoop loop, RedirectRules.Hop hop, int redirectsLeft) {
        originRequests.increment();
        return connections.request(loop, hop.server(), hop.request(), true).thenCompose(upstream -> {
            Optional<RedirectRules.Hop> next = redirects.follow(hop, upstream.response());
            if (next.isEmpty()) {
                return CompletableFuture.completedFuture(upstream);
            }
            upstream.close();
            return redirectsLeft == 0
                    ? CompletableFuture.failedFuture(new IOException("too many redirects"))
                    : sendAndFollow(loop, next.get(), redirectsLeft - 1);
        });
    }

    /**
     * Sends a GET to the port on which a peer serves slices. A silent peer is not asked again: there are other sources.
     */
    public CompletableFuture<UpstreamResponse> requestFromPeer(
            EventLoop loop, InetSocketAddress address, String target, HttpHeaders fields) {
        UpstreamServer peer = new UpstreamServer(address, peerTls, "peer", "", peerTimeout);
        return connections.request(
                loop, peer, new UpstreamRequest(HttpMethod.GET, target, fields, Optional.empty()), false);
    }

    /** Counts a request that a peer did not answer, declined, or answered with a copy that the caller cannot use. */
    public void countPeerFailure() {
        peerFailures.increment();
    }

    public long originRequests() {
        return originRequests.sum();
    }

    public long peerFailures() {
        return peerFailures.sum();
    }
}
