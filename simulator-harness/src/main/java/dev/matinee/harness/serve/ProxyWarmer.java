package dev.matinee.harness.serve;

import dev.matinee.proxy.cache.FutureCallbacks;
import dev.matinee.proxy.upstream.UpstreamClient;
import dev.matinee.proxy.upstream.UpstreamResponse;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.EmptyHttpHeaders;
import io.netty.handler.codec.http.HttpMethod;

/**
 * Sends one proxy a few requests before the run begins, for a response that no cache may keep.
 *
 * <p>A new JVM takes about half a second over its first request, mostly to load classes. Virtual time models proxies
 * that have been running for a while, so that wait must not fall on the run's first viewers.
 */
final class ProxyWarmer {
    /** The origin answers this path at once, and does not count the response. */
    static final String PATH = "/warm-up";

    private static final int REQUESTS = 10;

    private final WallClockLoop loop;
    private final UpstreamClient proxy;
    private int requestsLeft = REQUESTS;

    ProxyWarmer(WallClockLoop loop, UpstreamClient proxy) {
        this.loop = loop;
        this.proxy = proxy;
    }

    /** Sends the requests, one after the other. */
    void start() {
        FutureCallbacks.then(
                proxy.requestFromOrigin(loop.sockets(), HttpMethod.GET, PATH, EmptyHttpHeaders.INSTANCE),
                loop::post,
                this::discardBody,
                failure -> onRequestEnded());
    }

    private void discardBody(UpstreamResponse response) {
        FutureCallbacks.then(
                response.read(),
                loop::post,
                piece -> {
                    piece.ifPresent(ByteBuf::release);
                    if (piece.isPresent()) {
                        discardBody(response);
                    } else {
                        response.close();
                        onRequestEnded();
                    }
                },
                failure -> onRequestEnded());
    }

    private void onRequestEnded() {
        requestsLeft--;
        if (!isDone()) {
            start();
        }
    }

    boolean isDone() {
        return requestsLeft == 0;
    }
}
