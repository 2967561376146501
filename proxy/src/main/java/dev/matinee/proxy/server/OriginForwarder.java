package dev.matinee.proxy.server;

import dev.matinee.protocol.transfer.PurgePattern;
import dev.matinee.proxy.cache.CachePurger;
import dev.matinee.proxy.cache.SliceSource;
import dev.matinee.proxy.http.ByteRange;
import dev.matinee.proxy.http.CacheRequest;
import dev.matinee.proxy.http.Headers;
import dev.matinee.proxy.http.ResponseMeta;
import dev.matinee.proxy.upstream.BodyReader;
import dev.matinee.proxy.upstream.UpstreamClient;
import dev.matinee.proxy.upstream.UpstreamRequest;
import dev.matinee.proxy.upstream.UpstreamResponse;
import dev.matinee.proxy.upstream.UpstreamServer;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpVersion;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Passes a request to the origin without the cache, and its response back. If the request may have changed something
 * there, the cluster's copies are purged before the client hears of it (RFC 9111, section 4.4).
 */
record OriginForwarder(UpstreamClient client, CachePurger purger) {
    /** How long the response waits for the peers to confirm. Those that have not by then still get the purge. */
    private static final Duration INVALIDATION_WAIT = Duration.ofSeconds(1);

    /**
     * Forwards the request.
     *
     * @param onOriginFailure is called if the origin does not answer or reports trouble. It is given the action that
     *     passes that on to the client, and may serve something else instead.
     */
    void forward(
            ResponseWriter writer,
            CacheRequest request,
            Optional<BodyReader> body,
            Consumer<Runnable> onOriginFailure) {
        writer.await(
                client.requestFromOrigin(writer.loop(), upstreamRequestOf(request, body))
                        .thenCompose(upstream -> invalidate(request, upstream)),
                upstream -> {
                    writer.hold(upstream);
                    if (ResponseMeta.isOriginFailure(
                            upstream.response().status().code())) {
                        onOriginFailure.accept(() -> passOn(writer, upstream));
                    } else {
                        passOn(writer, upstream);
                    }
                },
                failure -> onOriginFailure.accept(() -> writer.fail(failure)));
    }

    private static UpstreamRequest upstreamRequestOf(CacheRequest request, Optional<BodyReader> body) {
        HttpHeaders fields = request.headersForBypass();
        if (!request.isRead() && request.headers().contains(HttpHeaderNames.CONTENT_LENGTH)) {
            fields.set(HttpHeaderNames.CONTENT_LENGTH, request.headers().get(HttpHeaderNames.CONTENT_LENGTH));
        } else if (body.isPresent()) {
            fields.set(HttpHeaderNames.TRANSFER_ENCODING, HttpHeaderValues.CHUNKED);
        }
        return new UpstreamRequest(request.method(), request.target(), fields, body);
    }

    /** Purges whatever the request has changed, even if its client has left by now. */
    private CompletableFuture<UpstreamResponse> invalidate(CacheRequest request, UpstreamResponse upstream) {
        if (request.isRead()
                || request.method().equals(HttpMethod.OPTIONS)
                || upstream.response().status().code() >= 400) {
            return CompletableFuture.completedFuture(upstream);
        }
        Stream<String> named = Stream.of(HttpHeaderNames.LOCATION, HttpHeaderNames.CONTENT_LOCATION)
                .flatMap(name ->
                        upstream.response().headers().getAll(name).stream().limit(1))
                .flatMap(reference -> targetAtOrigin(request, reference).stream());
        return CompletableFuture.allOf(Stream.concat(Stream.of(request.keyTarget()), named)
                        .distinct()
                        .map(target -> purger.purge(new PurgePattern(target, false), INVALIDATION_WAIT))
                        .toArray(CompletableFuture<?>[]::new))
                .thenApply(unused -> upstream);
    }

    /** Returns the cache's name for a URL in a response, unless the URL is outside the origin's base path. */
    private Optional<String> targetAtOrigin(CacheRequest request, String reference) {
        UpstreamServer origin = client.origin();
        return origin.resolve(request.target(), reference)
                .filter(url -> origin.authority().equalsIgnoreCase(url.getRawAuthority()))
                .map(UpstreamServer::targetOf)
                .filter(target -> target.startsWith(origin.basePath() + "/"))
                .flatMap(target ->
                        request.withTarget(target.substring(origin.basePath().length())))
                .map(CacheRequest::keyTarget);
    }

    private static void passOn(ResponseWriter writer, UpstreamResponse upstream) {
        HttpResponse received = upstream.response();
        writer.begin(
                new DefaultHttpResponse(HttpVersion.HTTP_1_1, received.status(), Headers.endToEnd(received.headers())),
                CacheStatus.BYPASS,
                false);
        new PassThrough(writer, upstream, SliceSource.Kind.ORIGIN, 0, new ByteRange(0, Long.MAX_VALUE))
                .run(end -> writer.finish(), broken -> writer.abort());
    }
}
