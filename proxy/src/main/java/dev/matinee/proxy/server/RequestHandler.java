package dev.matinee.proxy.server;

import dev.matinee.proxy.cache.LookupResult;
import dev.matinee.proxy.cache.SliceCache;
import dev.matinee.proxy.cache.SliceLayout;
import dev.matinee.proxy.cache.SliceRequest;
import dev.matinee.proxy.cache.SliceSource;
import dev.matinee.proxy.disk.SliceKey;
import dev.matinee.proxy.http.ByteRange;
import dev.matinee.proxy.http.CacheRequest;
import dev.matinee.proxy.http.Headers;
import dev.matinee.proxy.http.ResponseMeta;
import dev.matinee.proxy.http.ResponsePlan;
import dev.matinee.proxy.upstream.UpstreamClient;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import java.util.Optional;

/**
 * Handles one request up to the moment when its response begins. It runs on the event loop of the client's connection.
 *
 * <p>The handler chooses which version of the response to send, and obtains the source of the first bytes, before it
 * writes the header. A failure up to then results in a 502 or 504 or in another try, and never in a truncated response.
 * It then hands over to a {@link BodyStreamer}, or to a {@link PassThrough} if the cache cannot be used.
 */
final class RequestHandler {
    /** Creates the handler for each request that arrives at one listener. */
    interface Factory {
        RequestHandler create(ResponseWriter writer, CacheRequest request);
    }

    /**
     * The number of slice requests after which the cache is bypassed. Several are needed if the file changes at the
     * origin, or if a joined fetch brings a response that does not suit this request.
     */
    private static final int MAX_TRIES = 6;

    /** The number of slice requests that may join another client's fetch. Later ones go to the origin by themselves. */
    private static final int SHARED_TRIES = 3;

    private final SliceCache cache;
    private final SliceLayout layout;
    private final UpstreamClient upstreamClient;
    private final ResponseWriter writer;
    private final CacheRequest cacheRequest;
    private final ListenerRole role;
    private final SliceRequest.FetchScope scope;
    private final long askedNanos = System.nanoTime();
    private CacheStatus cacheStatus = CacheStatus.HIT;
    private boolean collapsed;
    private int tries;
    /** The slice that was last asked for. Asking for it again, as after a revalidation, must not count as a request. */
    private Optional<SliceKey> countedSlice = Optional.empty();

    RequestHandler(
            SliceCache cache,
            SliceLayout layout,
            UpstreamClient upstreamClient,
            ResponseWriter writer,
            CacheRequest cacheRequest,
            ListenerRole role) {
        this.cache = cache;
        this.layout = layout;
        this.upstreamClient = upstreamClient;
        this.writer = writer;
        this.cacheRequest = cacheRequest;
        this.role = role;
        this.scope = cacheRequest.isOnlyIfCached() ? SliceRequest.FetchScope.CACHE : role.scope;
    }

    void start() {
        if (cacheRequest.mustBypass()) {
            bypass();
            return;
        }
        SliceKey slice = cache.predictSlice(cacheRequest, cacheRequest.firstByte());
        Optional<ResponseMeta> cached = cache.cachedMeta(slice);
        if (cached.isPresent() && cached.get().length() != ResponseMeta.UNKNOWN_LENGTH && accepts(cached.get())) {
            answer(cached.get(), Optional.empty());
        } else {
            cacheStatus = cached.isPresent() ? CacheStatus.STALE : CacheStatus.MISS;
            requestSlice(slice, Optional.empty());
        }
    }

    /** Returns whether cached metadata may be used. A peer sends max-stale when it has already pinned a version. */
    private boolean accepts(ResponseMeta meta) {
        return cacheRequest.accepts(meta) || (role == ListenerRole.PEER && cacheRequest.allowsStale());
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
                result -> onLookupResult(slice, result));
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

        if (collapsed && !source.meta().hasStrongValidator()) {
            // If no byte can be written to disk, only one client can take over the response, and without a strong
            // validator the others cannot resume. So wait for the first byte before sending the header.
            writer.await(source.awaitByte(source.range().from()), unused -> onFirstByte(source));
        } else {
            answerFrom(source);
        }
    }

    /** Bypasses the cache if the joined fetch has stopped writing without putting any byte into its file. */
    private void onFirstByte(SliceSource source) {
        if (source.available() == source.range().from() && source.range().bytes() > 0) {
            bypass();
        } else {
            answerFrom(source);
        }
    }

    private void answerFrom(SliceSource source) {
        if (source.meta().length() == ResponseMeta.UNKNOWN_LENGTH
                && cacheRequest.needsLength()
                && source.meta().isShareable()) {
            // A range or a HEAD needs the length, which is known only when the download has ended.
            writer.await(source.awaitByte(Long.MAX_VALUE), unused -> answer(source.meta(), Optional.of(source)));
        } else {
            answer(source.meta(), Optional.of(source));
        }
    }

    /**
     * Plans the response from this metadata, and begins it if the source covers its first byte. Otherwise requests the
     * slice that does, with this version pinned.
     *
     * @param source bytes of this version that the writer already holds, if any
     */
    private void answer(ResponseMeta meta, Optional<SliceSource> source) {
        ResponsePlan plan = ResponsePlan.of(cacheRequest, meta);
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
            writer.begin(plan.response(), cacheStatus, collapsed);
            new BodyStreamer(cache, layout, writer, cacheRequest, role, meta, body).send(source);
        } else {
            writer.release();
            requestSlice(layout.sliceOf(cacheRequest, meta, body.from()), Optional.of(meta));
        }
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
        writer.await(
                upstreamClient.requestFromOrigin(
                        writer.loop(), cacheRequest.method(), cacheRequest.target(), cacheRequest.headersForBypass()),
                upstream -> {
                    HttpResponse received = upstream.response();
                    writer.hold(upstream);
                    writer.begin(
                            new DefaultHttpResponse(
                                    HttpVersion.HTTP_1_1, received.status(), Headers.endToEnd(received.headers())),
                            CacheStatus.BYPASS,
                            false);
                    new PassThrough(writer, upstream, SliceSource.Kind.ORIGIN, 0, new ByteRange(0, Long.MAX_VALUE))
                            .run(end -> writer.finish(), broken -> writer.abort());
                });
    }
}
