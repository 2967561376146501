package dev.matinee.proxy.cache;

import dev.matinee.proxy.disk.DiskCache;
import dev.matinee.proxy.http.ByteRange;
import dev.matinee.proxy.http.Headers;
import dev.matinee.proxy.http.ResponseMeta;
import dev.matinee.proxy.upstream.UpstreamClient;
import dev.matinee.proxy.upstream.UpstreamResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpUtil;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * Requests one slice from a peer or the origin, and interprets the header of the response. The body is left to the
 * caller.
 *
 * <p>The origin is asked conditionally if a stale copy is on disk. If the origin's partial response cannot be used as a
 * slice, the origin is asked again without a range.
 */
final class UpstreamFetch {
    /** The outcome of the fetch, known once the response's header has arrived. */
    sealed interface Result {}

    /** A response whose body is still to be read. The body covers this range: one slice, or the whole response. */
    record Body(SliceSource.Kind kind, UpstreamResponse upstream, ResponseMeta meta, ByteRange range)
            implements Result {}

    /** A 304 or 416 from the origin, which is already closed. */
    record NoBody(LookupResult result) implements Result {}

    private final SliceRequest sliceRequest;
    private final DiskCache disk;
    private final UpstreamClient client;
    private final ByteRange sliceRange;
    /** The wall-clock time of the latest upstream request, from which the response's age is calculated. */
    private long requestMillis;

    UpstreamFetch(SliceRequest sliceRequest, SliceLayout layout, DiskCache disk, UpstreamClient client) {

        this.sliceRequest = sliceRequest;
        this.disk = disk;
        this.client = client;
        this.sliceRange = layout.rangeOf(sliceRequest.slice().number());
    }

    /** Asks the peer at this address, or else the origin. The future fails if there is no response that can be used. */
    CompletableFuture<Result> start(Optional<InetSocketAddress> peer) {
        return peer.map(this::fromPeer).orElseGet(this::fromOrigin);
    }

    /** Asks for the rest of a slice whose source has failed. The future fails unless it is of the same version. */
    CompletableFuture<Body> resume(Optional<InetSocketAddress> peer, ResponseMeta meta, ByteRange rest) {
        HttpHeaders fields =
                sliceRequest.cacheRequest().headersForSlice().set(HttpHeaderNames.RANGE, rest.toRangeField());
        Function<UpstreamResponse, Optional<Body>> asRest =
                upstream -> asPart(peer.isPresent() ? SliceSource.Kind.PEER : SliceSource.Kind.ORIGIN, upstream, rest)
                        .filter(body -> body.meta().hasSameBytesAs(meta));
        return peer.map(address ->
                        askPeer(address, fields.set(HttpHeaderNames.CACHE_CONTROL, HttpHeaderValues.MAX_STALE), asRest))
                .orElseGet(() -> askOrigin(fields).thenApply(upstream -> require(asRest.apply(upstream), upstream)));
    }

    private static Body require(Optional<Body> usable, UpstreamResponse upstream) {
        return usable.orElseThrow(() -> {
            upstream.close();
            return new UncheckedIOException(
                    new IOException("the response does not have the bytes that were asked for"));
        });
    }

    private CompletableFuture<UpstreamResponse> askOrigin(HttpHeaders fields) {
        requestMillis = System.currentTimeMillis();
        return client.requestFromOrigin(
                sliceRequest.loop(), HttpMethod.GET, sliceRequest.cacheRequest().target(), fields);
    }

    /** Asks a peer, and counts a failure unless the function finds a body in its response that can be used. */
    private CompletableFuture<Body> askPeer(
            InetSocketAddress peer, HttpHeaders fields, Function<UpstreamResponse, Optional<Body>> usableBody) {
        requestMillis = System.currentTimeMillis();
        return client.requestFromPeer(
                        sliceRequest.loop(), peer, sliceRequest.cacheRequest().target(), fields)
                .thenApply(upstream -> require(usableBody.apply(withoutPeerStatus(upstream)), upstream))
                .whenComplete((body, failure) -> {
                    if (failure != null) {
                        client.countPeerFailure();
                    }
                });
    }

    /** To a client the cluster is one cache, so the peer's own line of Cache-Status, which is the last, is dropped. */
    private static UpstreamResponse withoutPeerStatus(UpstreamResponse upstream) {
        List<String> lines = upstream.response().headers().getAll(Headers.CACHE_STATUS);
        upstream.response().headers().set(Headers.CACHE_STATUS, lines.subList(0, Math.max(0, lines.size() - 1)));
        return upstream;
    }

    private HttpHeaders headersWithRange() {
        return sliceRequest.cacheRequest().headersForSlice().set(HttpHeaderNames.RANGE, sliceRange.toRangeField());
    }

    private CompletableFuture<Result> fromPeer(InetSocketAddress peer) {
        HttpHeaders fields = headersWithRange();
        if (sliceRequest.scope() == SliceRequest.FetchScope.STALE_AT_PEERS) {
            // Whether the copy is too stale is checked here, against the client's own request.
            fields.set(HttpHeaderNames.CACHE_CONTROL, "only-if-cached, max-stale");
        } else if (sliceRequest.isPinned()) {
            // The version is pinned, so a stale copy of that version is as good as a fresh one.
            fields.set(HttpHeaderNames.CACHE_CONTROL, HttpHeaderValues.MAX_STALE);
        }
        return askPeer(peer, fields, this::usablePeerCopy).thenApply(Result.class::cast);
    }

    /**
     * Returns the peer's response if it can be used. The copy must be the pinned version. If
     * none is pinned, the copy must be fresh enough and must not be superseded by the cached version.
     */
    private Optional<Body> usablePeerCopy(UpstreamResponse upstream) {
        return asSlice(SliceSource.Kind.PEER, upstream)
                .filter(body -> body.meta().isShareable()
                        && sliceRequest.acceptsVersion(body.meta())
                        && (sliceRequest.isPinned() || !isOutdated(body.meta())));
    }

    /** Returns whether the cached metadata is of another version, and is at least as recent as this metadata. */
    private boolean isOutdated(ResponseMeta meta) {
        return disk.metaOf(sliceRequest.slice())
                .filter(cached ->
                        !cached.hasSameBytesAs(meta) && cached.generatedAtMillis() >= meta.generatedAtMillis())
                .isPresent();
    }

    /**
     * Returns the response as a slice if it is a 206 with exactly the requested bytes. Unless the slice is the whole
     * body, it also needs a strong validator, without which slices could not be known to belong to the same version.
     */
    private Optional<Body> asSlice(SliceSource.Kind kind, UpstreamResponse upstream) {
        return asPart(kind, upstream, sliceRange);
    }

    private Optional<Body> asPart(SliceSource.Kind kind, UpstreamResponse upstream, ByteRange asked) {
        return ByteRange.parseContentRange(upstream.response().headers())
                .filter(contentRange -> upstream.response().status().code() == 206)
                .filter(contentRange -> contentRange
                                .range()
                                .equals(new ByteRange(asked.from(), Math.min(asked.to(), contentRange.length())))
                        && contentRange.range().bytes() > 0)
                .map(contentRange ->
                        new Body(kind, upstream, metaOf(upstream, contentRange.length()), contentRange.range()))
                .filter(body -> body.meta().hasStrongValidator()
                        || body.range().bytes() == body.meta().length());
    }

    private ResponseMeta metaOf(UpstreamResponse upstream, long length) {
        return ResponseMeta.of(upstream.response(), length, sliceRequest.cacheRequest(), requestMillis);
    }

    private CompletableFuture<Result> fromOrigin() {
        HttpHeaders fields = headersWithRange();
        // The last filter also adds the conditional field to the request.
        Optional<ResponseMeta> stale = disk.metaOf(sliceRequest.slice())
                .filter(meta -> !sliceRequest.isPinned() && disk.holds(sliceRequest.slice(), meta))
                .filter(meta -> meta.hasStrongValidator() || meta.length() <= sliceRange.bytes())
                .filter(meta -> meta.addConditions(fields));
        return askOrigin(fields).thenCompose(upstream -> onOriginResponse(upstream, stale));
    }

    /**
     * Interprets the origin's response to the range request.
     *
     * @param stale the cached metadata whose validator made the request conditional, if any
     */
    private CompletableFuture<Result> onOriginResponse(UpstreamResponse upstream, Optional<ResponseMeta> stale) {
        int status = upstream.response().status().code();
        if (status != 206 && status != 416 && status != 304) {
            return CompletableFuture.completedFuture(asWholeResponse(upstream));
        }
        Optional<Body> body = asSlice(SliceSource.Kind.ORIGIN, upstream);
        if (body.isPresent()) {
            return CompletableFuture.completedFuture(body.get());
        }
        upstream.close();
        if (status == 304 && stale.isPresent()) {
            return onNotModified(upstream.response(), stale.get());
        }
        if (status == 416 && sliceRange.from() > 0) {
            return CompletableFuture.completedFuture(new NoBody(new LookupResult.PastEnd()));
        }
        return askOrigin(sliceRequest.cacheRequest().headersForSlice()).thenApply(this::asWholeResponse);
    }

    /** A 304 that names another version confirms nothing, so the slice is asked for again without conditions. */
    private CompletableFuture<Result> onNotModified(HttpResponse response, ResponseMeta stale) {
        if (!stale.isConfirmedBy(response)) {
            return askOrigin(headersWithRange()).thenCompose(again -> onOriginResponse(again, Optional.empty()));
        }
        ResponseMeta meta = stale.revalidatedBy(response, sliceRequest.cacheRequest(), requestMillis);
        return CompletableFuture.completedFuture(new NoBody(
                meta.isShareable() ? new LookupResult.Revalidated(meta, true) : new LookupResult.Uncacheable()));
    }

    private static long bodyLengthOf(HttpResponse response) {
        if (response.status().code() == 204) {
            return 0;
        }
        return HttpUtil.isTransferEncodingChunked(response)
                ? ResponseMeta.UNKNOWN_LENGTH
                : HttpUtil.getContentLength(response, ResponseMeta.UNKNOWN_LENGTH);
    }

    private Result asWholeResponse(UpstreamResponse upstream) {
        int status = upstream.response().status().code();
        if (status == 206 || status == 304) {
            upstream.close();
            throw new UncheckedIOException(new IOException("the origin answered " + status + " to a plain GET"));
        }
        long length = bodyLengthOf(upstream.response());
        return new Body(
                SliceSource.Kind.ORIGIN,
                upstream,
                metaOf(upstream, length),
                new ByteRange(0, length == ResponseMeta.UNKNOWN_LENGTH ? Long.MAX_VALUE : length));
    }
}
