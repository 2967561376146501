package dev.matinee.proxy.server;

import dev.matinee.proxy.cache.LookupResult;
import dev.matinee.proxy.cache.SliceCache;
import dev.matinee.proxy.cache.SliceLayout;
import dev.matinee.proxy.cache.SliceRequest;
import dev.matinee.proxy.cache.SliceSource;
import dev.matinee.proxy.disk.SliceKey;
import dev.matinee.proxy.http.ByteRange;
import dev.matinee.proxy.http.CacheRequest;
import dev.matinee.proxy.http.ResponseMeta;
import dev.matinee.proxy.http.ResponsePlan;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * Handles one request up to the moment when its response begins. It runs on the event loop of the client's connection.
 *
 * <p>The handler chooses which version of the response to send, and obtains the source of the first bytes, before it
 * writes the header. A failure up to then results in a 502 or 504 or in another try, and never in a truncated response.
 * It then hands over to a {@link BodyStreamer}, or to the {@link OriginForwarder} if the cache cannot be used. If the
 * origin fails, it looks for a stale copy first.
 */
final class RequestHandler {

    /**
     * The number of slice requests after which the cache is bypassed. Several are needed if the file changes at the
     * origin, or if a joined fetch brings a response that does not suit this request.
     */
    private static final int MAX_TRIES = 6;

    /** The number of slice requests that may join another client's fetch. Later ones go to the origin by themselves. */
    private static final int SHARED_TRIES = 3;

    /**
     * How long a range of a body of unknown length waits for the end. Players need the length, which only the end
     * tells.
     */
    private static final long LENGTH_WAIT_MILLIS = 1_000;

    private final ListenerParts parts;
    private final SliceCache cache;
    private final SliceLayout layout;
    private final ResponseWriter writer;
    private final ListenerRole role;
    private final SliceRequest.FetchScope scope;
    private final long askedNanos = System.nanoTime();
    private final long askedMillis = System.currentTimeMillis();
    private CacheRequest cacheRequest;

    private CacheStatus cacheStatus = CacheStatus.HIT;
    private boolean collapsed;
    private int tries;
    /** The slice that was last asked for. Asking for it again, as after a revalidation, must not count as a request. */
    private Optional<SliceKey> countedSlice = Optional.empty();

    RequestHandler(ListenerParts parts, ResponseWriter writer, CacheRequest cacheRequest) {
        this.parts = parts;
        this.cache = parts.cache();
        this.layout = parts.layout();
        this.writer = writer;
        this.cacheRequest = cacheRequest;
        this.role = parts.role();
        this.scope = cacheRequest.isOnlyIfCached() ? SliceRequest.FetchScope.CACHE : role.scope;
    }

    void start() {
        if (cacheRequest.mustBypass()) {
            bypass();
            return;
        }
        SliceKey slice = cache.predictSlice(cacheRequest, cacheRequest.firstByte());
        Optional<ResponseMeta> cached = cache.cachedMeta(slice);
        Optional<ResponseMeta> usable = cached.filter(meta -> meta.length() != ResponseMeta.UNKNOWN_LENGTH);
        if (usable.filter(this::accepts).isPresent()) {
            answer(usable.get(), Optional.empty());
        } else if (scope == SliceRequest.FetchScope.PEERS
                && usable.filter(cacheRequest::acceptsWhileRevalidating).isPresent()) {
            cache.revalidateInBackground(new SliceRequest(cacheRequest, slice, Optional.empty(), scope, writer.loop()));
            answer(usable.get(), Optional.empty());
        } else {
            cacheStatus = cached.isPresent() ? CacheStatus.STALE : CacheStatus.MISS;
            requestSlice(slice, Optional.empty());
        }
    }

    /** Returns whether cached metadata may be used. A peer that sends max-stale will judge the copy itself. */
    private boolean accepts(ResponseMeta meta) {
        return cacheRequest.accepts(meta)
                || (role == ListenerRole.CLIENT
                        ? cacheRequest.acceptsByMaxStale(meta)
                        : scope == SliceRequest.FetchScope.CACHE && cacheRequest.allowsStale());
    }

    private void requestSlice(SliceKey slice, Optional<ResponseMeta> meta) {
        if (++tries > MAX_TRIES) {
            bypass();
            return;
        }
        SliceRequest.FetchScope scopeOfThisTry = tries > SHARED_TRIES && scope != SliceRequest.FetchScope.CACHE
                ? SliceRequest.FetchScope.ORIGIN_ALONE
                : scope;
        writer.await(
                cache.get(
                        new SliceRequest(cacheRequest, slice, meta, scopeOfThisTry, writer.loop()),
                        askedNanos,
                        role.recordsAccess && !countedSlice.equals(Optional.of(slice))),
                result -> onLookupResult(slice, result),
                failure -> onOriginFailure(() -> writer.fail(failure)));
    }

    /** Serves a stale copy of this proxy's or of a peer's if that is allowed, and otherwise runs the action. */
    private void onOriginFailure(Runnable reportFailure) {
        if (cacheRequest.originHasFailed() || cacheRequest.mustBypass()) {
            reportFailure.run();
            return;
        }

        cacheRequest = cacheRequest.afterOriginFailure();
        SliceKey slice = cache.predictSlice(cacheRequest, cacheRequest.firstByte());
        Optional<ResponseMeta> stale = cache.cachedMeta(slice)
                .filter(meta -> meta.length() != ResponseMeta.UNKNOWN_LENGTH && cacheRequest.accepts(meta));
        if (stale.isPresent()) {
            writer.release();
            cacheStatus = CacheStatus.HIT;
            answer(stale.get(), Optional.empty());
        } else if (parts.hasPeers() && scope == SliceRequest.FetchScope.PEERS) {
            askPeersForStaleCopy(slice, reportFailure);
        } else {
            reportFailure.run();
        }
    }

    private void askPeersForStaleCopy(SliceKey slice, Runnable reportFailure) {
        SliceRequest request = new SliceRequest(
                cacheRequest, slice, Optional.empty(), SliceRequest.FetchScope.STALE_AT_PEERS, writer.loop());
        writer.await(
                cache.get(request, askedNanos, false),
                result -> {
                    if (result instanceof LookupResult.Bytes || result instanceof LookupResult.Revalidated) {
                        writer.release();
                        onLookupResult(slice, result);
                    } else {
                        reportFailure.run();
                    }
                },
                failure -> reportFailure.run());
    }

    private void onLookupResult(SliceKey slice, LookupResult result) {
        countedSlice = Optional.of(slice);
        if (result instanceof LookupResult.Bytes bytes) {
            collapsed = bytes.collapsed();
            writer.hold(bytes);
            onSource(bytes.source());
        } else if (result instanceof LookupResult.Revalidated revalidated) {
            cacheStatus = revalidated.byOrigin() ? CacheStatus.REVALIDATED : CacheStatus.HIT;
            answer(revalidated.meta(), Optional.empty());
        } else if (result instanceof LookupResult.PastEnd) {
            // The first slice reveals the length, which the response to an unsatisfiable range must state.
            requestSlice(cache.predictSlice(cacheRequest, 0), Optional.empty());
        } else if (result instanceof LookupResult.Unsuitable) {
            start();
        } else {
            bypass();
        }
    }

    private void onSource(SliceSource source) {
        if (source.kind() != SliceSource.Kind.DISK && cacheStatus != CacheStatus.STALE) {
            cacheStatus = source.kind() == SliceSource.Kind.PEER ? CacheStatus.PEER : CacheStatus.MISS;
        }

        if (source.meta().isOriginFailure() && source.kind() == SliceSource.Kind.ORIGIN) {
            onOriginFailure(() -> answerFrom(source));
        } else {
            answerFrom(source);
        }
    }

    /**
     * A part of a body of unknown length is sent when the body has ended, or soon after the part itself has arrived.
     */
    private void answerFrom(SliceSource source) {
        ResponseMeta meta = source.meta();
        Optional<ByteRange> part =
                meta.length() == ResponseMeta.UNKNOWN_LENGTH && meta.status() == 200 && meta.isShareable()
                        ? cacheRequest.partOfUnknownLength()
                        : Optional.empty();
        if (part.isEmpty()) {
            answer(meta, Optional.of(source));
            return;
        }
        CompletableFuture<Void> partArrived = source.awaitByte(part.get().to() - 1);
        CompletableFuture<Void> endedOrLate =
                source.awaitByte(Long.MAX_VALUE).completeOnTimeout(null, LENGTH_WAIT_MILLIS, TimeUnit.MILLISECONDS);
        writer.await(
                CompletableFuture.allOf(partArrived, endedOrLate),
                unused -> answer(source.meta(), Optional.of(source)));
    }

    /**
     * Plans the response from this metadata, and begins it if the source covers its first byte. Otherwise requests the
     * slice that does, with this version pinned.
     *
     * @param source bytes of this version that the writer already holds, if any
     */
    private void answer(ResponseMeta meta, Optional<SliceSource> source) {
        ResponsePlan plan = ResponsePlan.of(
                cacheRequest, meta, source.map(SliceSource::available).orElse(0L));
        ByteRange body = plan.body();
        boolean hasStart = body.bytes() == 0
                || source.filter(it -> it.range().from() <= body.from()
                                && body.from() < it.range().to())
                        .isPresent();
        boolean hasAll = body.bytes() == 0
                || (hasStart && body.to() <= source.orElseThrow().range().to());
        if (!hasAll && !meta.isShareable()) {
            bypass();
        } else if (!hasAll
                && (!meta.hasStrongValidator() || cacheRequest.isOnlyIfCached())
                && !cache.holdsAll(cacheRequest, meta, body)) {
            refetchFromStart(meta);
        } else if (hasStart) {
            writer.begin(plan.response(), cacheStatusOf(meta), collapsed);
            new BodyStreamer(parts, writer, cacheRequest, meta, body).send(source);
        } else {
            writer.release();
            requestSlice(layout.sliceOf(cacheRequest, meta, body.from()), Optional.of(meta));
        }
    }

    private CacheStatus cacheStatusOf(ResponseMeta meta) {
        boolean wasStale = meta.generatedAtMillis() + meta.lifetimeMillis() <= askedMillis;
        return cacheStatus == CacheStatus.HIT && wasStale ? CacheStatus.STALE_HIT : cacheStatus;
    }

    /**
     * Handles a response of which some slices are missing and cannot be fetched separately. Without a strong validator,
     * the response is fetched again from its start. An {@code only-if-cached} request is refused.
     */
    private void refetchFromStart(ResponseMeta meta) {
        writer.release();
        cacheStatus = CacheStatus.MISS;
        if (cacheRequest.isOnlyIfCached()) {
            bypass();
        } else {
            requestSlice(layout.sliceOf(cacheRequest, meta, 0), Optional.empty());
        }
    }

    /**
     * Forwards the request to the origin without the cache. A peer, or an {@code only-if-cached} request, gets a 504.
     */
    private void bypass() {
        writer.release();
        if (role != ListenerRole.CLIENT || scope == SliceRequest.FetchScope.CACHE) {
            writer.refuse(HttpResponseStatus.GATEWAY_TIMEOUT, "not in the cache");
            return;
        }
        parts.forwarder().forward(writer, cacheRequest, Optional.empty(), this::onOriginFailure);
    }
}
