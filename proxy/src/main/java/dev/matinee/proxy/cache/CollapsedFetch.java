package dev.matinee.proxy.cache;

import static java.util.Objects.requireNonNull;

import dev.matinee.proxy.disk.SliceKey;
import dev.matinee.proxy.http.ByteRange;
import dev.matinee.proxy.http.ResponseMeta;
import dev.matinee.proxy.upstream.UpstreamResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/**
 * Brings one slice from the sources that the state machine names, and shares it with every request that the state
 * machine attaches to it. That sharing is known as request collapsing, or collapsed forwarding.
 *
 * <p>A request can join before the response's header has arrived. Whether HTTP lets the response be given to that
 * request (shareable, the same variant, fresh enough) is therefore checked afterwards, for each request separately.
 *
 * <p>{@link UpstreamFetch} talks to the peer or the origin, {@link FetchStorage} puts the result on disk, and
 * {@link FetchReaders} counts the readers. The {@link FetchListener} hears that the fetch is done only once its slice
 * is on disk, so a request finds the bytes in one place or the other.
 */
final class CollapsedFetch {
    private final SliceRequest request;
    private final SliceLayout layout;
    private final FetchRegistry registry;
    private final UpstreamFetch upstreamFetch;
    private final FetchStorage storage;
    private final FetchReaders readers;
    private final FetchListener listener;
    private final long startedNanos = System.nanoTime();
    private final CompletableFuture<LookupResult> outcome = new CompletableFuture<>();

    /** Null until the body starts to arrive. */
    private volatile @Nullable CacheFill fill;

    /** The requested slice. Its variant is corrected from the response's Vary field before the outcome completes. */
    private volatile SliceKey slice;
    /** Whether the response may be stored, which is known before the outcome completes. */
    private volatile boolean storable;

    /** Whether the fetch has a result without a body, which giving it up must not replace. */
    private volatile boolean needsNoSource;
    /** Why the latest source failed before it had sent a header. */
    private volatile Throwable failure = new IOException("no source has the slice");

    CollapsedFetch(
            SliceRequest request,
            SliceLayout layout,
            FetchRegistry registry,
            UpstreamFetch upstreamFetch,
            FetchStorage storage,
            FetchReaders readers,
            FetchListener listener) {
        this.listener = listener;
        this.request = request;
        this.layout = layout;
        this.registry = registry;
        this.upstreamFetch = upstreamFetch;
        this.storage = storage;
        this.readers = readers;
        this.slice = request.slice();
    }

    /** Returns the result for the request that the fetch was created for. Call it once. */
    CompletableFuture<LookupResult> result() {
        return outcome.thenApply(result -> result instanceof LookupResult.Bytes ? openHandle(true, false) : result);
    }

    /** Gives a request that counts as a reader its view of the body, or else has it start again. */
    private LookupResult openHandle(boolean mayTakeOver, boolean collapsed) {
        Optional<SliceSource> handle = requireNonNull(fill).openHandle(readers::leave, mayTakeOver);
        if (handle.isEmpty()) {
            readers.leave();
            return new LookupResult.Unsuitable();
        }
        return new LookupResult.Bytes(handle.get(), collapsed);
    }

    /** Returns the slice that the fetch was created for. */
    SliceKey requestedSlice() {
        return request.slice();
    }

    /** Returns the slice that the fetch brings, which may turn out to be of another variant than was asked for. */
    SliceKey slice() {
        return slice;
    }

    /** Lets the fetch go on for its readers, but keeps its bytes from the disk and from every other request. */
    void markPurged() {
        storage.markPurged();
    }

    /** Asks the peer at this address, or else the origin, for the bytes that have not arrived yet. */
    void pull(Optional<InetSocketAddress> peer) {
        try {
            request.loop().execute(() -> {
                CacheFill broken = fill;
                if (broken != null) {
                    resume(broken, peer);
                } else if (peer.isEmpty() && request.scope() == SliceRequest.FetchScope.STALE_AT_PEERS) {
                    completeWithoutBody(new LookupResult.Absent());
                } else if (!completeFromDisk()) {
                    FutureCallbacks.then(
                            upstreamFetch.start(peer), Runnable::run, this::onUpstreamResult, this::onNoResponse);
                }
            });
        } catch (RejectedExecutionException shuttingDown) {
            onNoResponse(shuttingDown);
        }
    }

    /**
     * Completes the fetch without a source, and returns true, if another fetch has brought the slice since the request
     * looked for it.
     */
    private boolean completeFromDisk() {
        if (request.scope() == SliceRequest.FetchScope.ORIGIN_ALONE) {
            return false;
        }
        Optional<ResponseMeta> stored = storage.storedVersion();
        if (stored.isPresent()) {
            completeWithoutBody(new LookupResult.Revalidated(stored.get(), false));
        } else if (registry.findWholeResponse(request).isPresent()) {
            completeWithoutBody(new LookupResult.Unsuitable());
        }
        return outcome.isDone();
    }

    private void completeWithoutBody(LookupResult result) {
        needsNoSource = true;
        // The state machine hears first, so that a request which starts again does not join this fetch.
        if (result instanceof LookupResult.Revalidated) {
            listener.onDone();
        } else {
            listener.onWithdrawn();
        }
        registry.onEnded(this);
        outcome.complete(result);
    }

    private void onNoResponse(Throwable cause) {
        failure = cause;
        listener.onFailed(false);
    }

    /** Returns whether the latest source has refused the connection, and no source has sent anything. */
    boolean wasRefusedAtOnce() {
        return fill == null && UpstreamResponse.isRefusal(failure);
    }

    /** Ends a fetch that is waiting for a source. One that is moving bytes, or has ended, is left alone. */
    void giveUp() {
        CacheFill incoming = fill;
        if (incoming != null) {
            incoming.endIfBroken();
        } else if (!needsNoSource && outcome.completeExceptionally(failure)) {
            registry.onEnded(this);
        }
    }

    private void onUpstreamResult(UpstreamFetch.Result result) {
        if (result instanceof UpstreamFetch.Body body) {
            receive(body);
        } else if (result instanceof UpstreamFetch.NoBody noBody) {
            storage.onNoBody(noBody.result());
            completeWithoutBody(noBody.result());
        }
    }

    private void receive(UpstreamFetch.Body body) {
        ResponseMeta meta = body.meta();
        boolean oneSlice = layout.isOneSlice(body.range());
        boolean isRequestedSlice = oneSlice
                && layout.numberOf(body.range().from()) == request.slice().number();
        // A second source must send a range, whose version only a strong validator can tell.
        boolean isRange = body.upstream().response().status().equals(HttpResponseStatus.PARTIAL_CONTENT);
        boolean resumable = isRequestedSlice && isRange && meta.isShareable() && meta.hasStrongValidator();
        CacheFill incoming = new CacheFill(
                body,
                layout.sliceBytes(),
                resumable ? Optional.of(listener) : Optional.empty(),
                storage::onWriteFailed);
        readers.attach(incoming);
        fill = incoming;
        slice = new SliceKey(
                request.slice().resource(),
                request.cacheRequest().variant(meta.varyNames()),
                request.slice().number());
        storable = storage.mayStore(meta);
        if (storable) {
            storage.open(slice, incoming);
            registry.register(request.slice(), this, !oneSlice);
        } else {
            storage.onUnshareable(meta);
        }

        if (storable && isRequestedSlice) {
            listener.onBegun(SliceVideos.of(slice.id(), body.range().bytes()));
        } else {
            listener.onWithdrawn();
        }
        FutureCallbacks.then(
                storage.write(incoming, oneSlice),
                Runnable::run,
                unused -> commit(incoming, isRequestedSlice),
                cause -> finish(false));
        outcome.complete(new LookupResult.Bytes(incoming, false));
    }

    private void resume(CacheFill broken, Optional<InetSocketAddress> peer) {
        FutureCallbacks.then(
                upstreamFetch.resume(
                        peer,
                        broken.meta(),
                        new ByteRange(broken.available(), broken.range().to())),
                Runnable::run,
                rest -> {
                    listener.onBegun(SliceVideos.of(slice.id(), broken.range().bytes()));
                    broken.resume(rest);
                },
                this::onNoResponse);
    }

    private void commit(CacheFill incoming, boolean isRequestedSlice) {
        boolean complete = incoming.available() == incoming.range().to();
        if (!complete) {
            // A request for the rest must start a new fetch instead of joining this one.
            registry.unregister(request.slice(), this);
            listener.onWithdrawn();
        }
        FutureCallbacks.then(
                storage.commit(slice, incoming, isRequestedSlice),
                Runnable::run,
                unused -> finish(complete),
                cause -> finish(false));
    }

    private void finish(boolean complete) {
        if (complete) {
            listener.onDone();
        } else {
            listener.onWithdrawn();
        }
        registry.unregister(request.slice(), this);
        registry.onEnded(this);
        readers.onCommitEnded();
    }

    /** Returns whether a body is arriving, and is of a version that the other request can use. */
    boolean isReceivingVersionFor(SliceRequest other) {
        CacheFill incoming = fill;
        return incoming != null && !storage.isPurged() && other.acceptsVersion(incoming.meta());
    }

    /**
     * Adds a request to this fetch. Returns its result, or empty if the fetch is ending.
     *
     * @param askedNanos the {@link System#nanoTime} at which the other request was made
     */
    Optional<CompletableFuture<LookupResult>> join(SliceRequest other, long askedNanos) {
        if (storage.isPurged() || !readers.tryJoin()) {
            return Optional.empty();
        }
        // This must run outside the readers' lock, since leaving can take the fill's lock.
        return Optional.of(outcome.thenApply(result -> shareWith(other, askedNanos, result)));
    }

    private LookupResult shareWith(SliceRequest other, long askedNanos, LookupResult result) {
        if (result instanceof LookupResult.Absent) {
            // This fetch was not allowed to ask the origin, but the other request may be.
            return new LookupResult.Unsuitable();
        }
        if (!(result instanceof LookupResult.Bytes bytes)) {
            return result instanceof LookupResult.Revalidated revalidated
                            && !isFreshEnoughFor(other, askedNanos, revalidated.meta(), revalidated.byOrigin())
                    ? new LookupResult.Unsuitable()
                    : result;
        }
        return shareBodyWith(other, askedNanos, bytes.source());
    }

    private LookupResult shareBodyWith(SliceRequest other, long askedNanos, SliceSource source) {
        ResponseMeta meta = source.meta();
        // The readers of a response that outgrows the spool and has no strong validator must all keep one pace. So one
        // that is known to do so is not shared.
        boolean shareable = storable && (meta.hasStrongValidator() || storage.couldSpool(meta.length()));
        boolean isUsable = meta.isCommonFailure()
                || (shareable && isFreshEnoughFor(other, askedNanos, meta, source.kind() == SliceSource.Kind.ORIGIN));
        if (isUsable && other.cacheRequest().variant(meta.varyNames()).equals(slice.variant())) {
            // A request that goes to the origin alone has lost shared responses before, and must not lose its own too.
            boolean mayTakeOver = request.scope() != SliceRequest.FetchScope.ORIGIN_ALONE;
            return openHandle(mayTakeOver, true);
        }
        readers.leave();
        return shareable ? new LookupResult.Unsuitable() : new LookupResult.Uncacheable();
    }

    /**
     * Returns whether the response's age is acceptable to the other request. Age does not matter to a request with a
     * pinned version. Nor does it matter if the origin was asked after the other request was made: the response is then
     * as recent as one of its own would be, even if its freshness lifetime is zero.
     */
    private boolean isFreshEnoughFor(SliceRequest other, long askedNanos, ResponseMeta meta, boolean fromOrigin) {
        return other.isPinned() || other.cacheRequest().accepts(meta) || (fromOrigin && startedNanos - askedNanos > 0);
    }

    void abandonIfNoReaders() {
        readers.abandonIfNoReaders();
    }
}
