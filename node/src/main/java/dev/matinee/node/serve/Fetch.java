package dev.matinee.node.serve;

import dev.matinee.node.http.ByteRange;
import dev.matinee.node.http.Head;
import dev.matinee.node.upstream.Site;
import dev.matinee.node.upstream.Upstream;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpUtil;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Asks for one slice: the peer that the proxy names, if any, and otherwise the origin. */
final class Fetch {
    /** What an upstream has answered. */
    sealed interface Result {}

    /** A body, of which it brings these bytes. */
    record Arriving(Source.Kind kind, Upstream upstream, Head head, ByteRange range) implements Result {}

    /** No body. */
    record Settled(Found found) implements Result {}

    private final Depot depot;
    private final Wish wish;
    private final ByteRange slice;
    private long askedMillis;

    Fetch(Depot depot, Wish wish) {
        this.depot = depot;
        this.wish = wish;
        this.slice = depot.settings().rangeOf(wish.slice().number());
    }

    CompletableFuture<Result> start() {
        if (wish.reach() != Wish.Reach.PEERS) {
            return fromOrigin();
        }
        return depot.proxy()
                .find(wish.slice().id())
                .thenComposeAsync(peer -> peer.map(this::fromPeer).orElseGet(this::fromOrigin), wish.loop());
    }

    private CompletableFuture<Upstream> ask(Site site, HttpHeaders fields) {
        askedMillis = System.currentTimeMillis();
        return depot.connections()
                .request(wish.loop(), site, HttpMethod.GET, wish.ask().target(), fields);
    }

    private HttpHeaders ranged() {
        return wish.ask().shared().set(HttpHeaderNames.RANGE, slice.asRequest());
    }

    private CompletableFuture<Result> fromPeer(InetSocketAddress peer) {
        HttpHeaders fields = ranged();
        if (wish.head().isPresent()) {
            // The version is settled, so the age of a copy of it no longer matters.
            fields.set(HttpHeaderNames.CACHE_CONTROL, HttpHeaderValues.MAX_STALE);
        }
        return ask(depot.peerAt(peer), fields)
                .handle((upstream, failure) -> failure == null ? usable(upstream) : Optional.<Result>empty())
                .thenCompose(result -> {
                    if (result.isEmpty()) {
                        depot.counts().peerFailures.increment();
                    }
                    return result.map(CompletableFuture::completedFuture).orElseGet(this::fromOrigin);
                });
    }

    /** A peer's copy must be of the version that is being sent, or else fresh and no older than what we know. */
    private Optional<Result> usable(Upstream upstream) {
        Optional<Arriving> copy = asSlice(Source.Kind.PEER, upstream)
                .filter(arriving -> arriving.head().isShareable()
                        && wish.head()
                                .map(arriving.head()::hasSameBytesAs)
                                .orElseGet(() -> wish.ask().accepts(arriving.head()) && !isOutdated(arriving.head())));
        if (copy.isEmpty()) {
            upstream.close();
        }
        return copy.map(Result.class::cast);
    }

    private boolean isOutdated(Head head) {
        return depot.disk()
                .headOf(wish.slice())
                .filter(known -> !known.hasSameBytesAs(head) && known.bornMillis() >= head.bornMillis())
                .isPresent();
    }

    /** Without a strong validator, slices of a longer body could never be known to belong together. */
    private Optional<Arriving> asSlice(Source.Kind kind, Upstream upstream) {
        return ByteRange.given(upstream.response().headers())
                .filter(part -> upstream.response().status().code() == 206)
                .filter(part -> part.range().equals(new ByteRange(slice.from(), Math.min(slice.to(), part.length())))
                        && part.range().bytes() > 0)
                .map(part -> new Arriving(kind, upstream, headOf(upstream, part.length()), part.range()))
                .filter(arriving -> arriving.head().isValidated()
                        || arriving.range().bytes() == arriving.head().length());
    }

    private Head headOf(Upstream upstream, long length) {
        return Head.of(upstream.response(), length, wish.ask().target(), askedMillis);
    }

    private CompletableFuture<Result> fromOrigin() {
        HttpHeaders fields = ranged();
        Optional<Head> stale = depot.disk()
                .headOf(wish.slice())
                .filter(head -> wish.head().isEmpty() && depot.disk().holds(wish.slice(), head))
                .filter(head -> head.isValidated() || head.length() <= slice.bytes())
                .filter(head -> head.addConditions(fields));
        depot.counts().originRequests.increment();
        return ask(depot.settings().origin(), fields).thenCompose(upstream -> onOriginsAnswer(upstream, stale));
    }

    private CompletableFuture<Result> onOriginsAnswer(Upstream upstream, Optional<Head> stale) {
        int status = upstream.response().status().code();
        if (status != 206 && status != 416 && status != 304) {
            return CompletableFuture.completedFuture(whole(upstream));
        }
        Optional<Arriving> arriving = asSlice(Source.Kind.ORIGIN, upstream);
        if (arriving.isPresent()) {
            return CompletableFuture.completedFuture(arriving.get());
        }
        upstream.close();
        if (status == 304 && stale.isPresent()) {
            Head head = stale.get().confirmedBy(upstream.response(), wish.ask().target(), askedMillis);
            return CompletableFuture.completedFuture(
                    new Settled(head.isShareable() ? new Found.Confirmed(head, true) : new Found.Personal()));
        }
        if (status == 416 && slice.from() > 0) {
            return CompletableFuture.completedFuture(new Settled(new Found.Beyond()));
        }
        depot.counts().originRequests.increment();
        return ask(depot.settings().origin(), wish.ask().shared()).thenApply(this::whole);
    }

    private Result whole(Upstream upstream) {
        int status = upstream.response().status().code();
        if (status == 206 || status == 304) {
            upstream.close();
            throw new UncheckedIOException(new IOException("the origin answered " + status + " to a plain GET"));
        }
        long length = HttpUtil.isTransferEncodingChunked(upstream.response())
                ? Head.UNKNOWN
                : HttpUtil.getContentLength(upstream.response(), Head.UNKNOWN);
        return new Arriving(
                Source.Kind.ORIGIN,
                upstream,
                headOf(upstream, length),
                new ByteRange(0, length == Head.UNKNOWN ? Long.MAX_VALUE : length));
    }
}
