package dev.matinee.proxy.server;

import dev.matinee.proxy.cache.LookupResult;
import dev.matinee.proxy.cache.SliceLayout;
import dev.matinee.proxy.cache.SliceRequest;
import dev.matinee.proxy.cache.SliceSource;
import dev.matinee.proxy.http.ByteRange;
import dev.matinee.proxy.http.CacheRequest;
import dev.matinee.proxy.http.ResponseMeta;
import dev.matinee.proxy.upstream.BodyReader;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * Sends the body of one response, slice after slice, all of the version that {@link RequestHandler} has pinned. It runs
 * on the event loop of the client's connection.
 *
 * <p>The next slice is due only when the previous one has been written to the client's socket, and a
 * {@link ReadAheadWindow} follows that pace. So a slow client slows the fetching and a client that disconnects ends it.
 * The state machine replaces a source that fails. If the fetch fails or ends early all the same, the rest is requested
 * again, from the origin, where that is safe. If the version has changed, the response is aborted, so that two versions
 * never mix.
 */
final class BodyStreamer {
    /**
     * The scopes of the first, second and third retry since a byte was last sent. If all three fail, the response is
     * aborted.
     */
    private static final List<SliceRequest.FetchScope> RETRY_SCOPES = List.of(
            SliceRequest.FetchScope.ORIGIN, SliceRequest.FetchScope.ORIGIN_ALONE, SliceRequest.FetchScope.ORIGIN_ALONE);

    /**
     * The wait before the origin is asked again for a slice that it has failed. It is multiplied by the number of
     * tries.
     */
    private static final long RETRY_DELAY_MILLIS = 100;

    private final ReadAheadWindow readAhead;
    private final SliceLayout layout;
    private final ResponseWriter writer;
    private final CacheRequest cacheRequest;
    private final ListenerRole role;
    private ResponseMeta meta;
    /** The position in the body of the next byte to send. */
    private long position;
    /** The position after the last byte to send, or {@link Long#MAX_VALUE} while the body's length is unknown. */
    private long end;

    private int failures;

    BodyStreamer(
            ListenerParts parts, ResponseWriter writer, CacheRequest cacheRequest, ResponseMeta meta, ByteRange bytes) {
        this.readAhead = new ReadAheadWindow(parts, writer.loop());
        this.layout = parts.layout();
        this.writer = writer;
        this.cacheRequest = cacheRequest;
        this.role = parts.role();
        this.meta = meta;
        this.position = bytes.from();
        this.end = bytes.to();
    }

    /** Sends the body, starting from this source, which the writer already holds. Empty means that there is no body. */
    void send(Optional<SliceSource> first) {
        writer.whenEnded(readAhead::close);
        first.ifPresentOrElse(this::sendFrom, writer::finish);
    }

    private void sendFrom(SliceSource source) {
        // Read this first: once writing has ended, the length and the available bytes that are read below are final.
        boolean ended = source.hasEnded();
        if (meta.length() == ResponseMeta.UNKNOWN_LENGTH && source.meta().length() != ResponseMeta.UNKNOWN_LENGTH) {
            meta = source.meta();
            end = Math.min(end, meta.length());
        }
        long to = Math.min(end, source.available());
        if (position >= Math.min(end, source.range().to())) {
            readAhead.onSliceSent();
            finishOrRequestNext();
        } else if (position < to) {
            writer.send(source, new ByteRange(position, to), sent -> {
                advanceTo(position + sent);
                sendFrom(source);
            });
        } else if (ended) {
            source.takeOver().ifPresentOrElse(upstream -> passThrough(source, upstream), this::retry);
        } else {
            writer.await(source.awaitByte(position), unused -> sendFrom(source));
        }
    }

    /**
     * Sends the rest of the source's range straight from the upstream response, which could not be written to a file.
     */
    private void passThrough(SliceSource source, BodyReader upstream) {
        writer.hold(upstream);
        long to = Math.min(end, source.range().to());
        new PassThrough(writer, upstream, source.kind(), source.available(), new ByteRange(position, to))
                .run(
                        reached -> {
                            advanceTo(reached);
                            end = to == Long.MAX_VALUE ? position : end;
                            if (position >= Math.min(end, to)) {
                                finishOrRequestNext();
                            } else {
                                retry();
                            }
                        },
                        reached -> {
                            advanceTo(reached);
                            retry();
                        });
    }

    private void advanceTo(long reached) {
        if (reached > position) {
            position = reached;
            failures = 0;
        }
    }

    private void finishOrRequestNext() {
        if (position >= end) {
            writer.finish();
        } else {
            requestSlice(cacheRequest.isOnlyIfCached() ? SliceRequest.FetchScope.CACHE : role.scope);
        }
    }

    /**
     * Requests the remaining bytes from the origin after a source has failed. Aborts instead if they could not be known
     * to be of the same version, or if the client is a peer, which can go to the origin itself.
     */
    private void retry() {
        if (failures == RETRY_SCOPES.size()
                || !meta.hasStrongValidator()
                || !meta.isShareable()
                || role != ListenerRole.CLIENT) {
            writer.abort();
        } else {
            requestSlice(RETRY_SCOPES.get(failures++));
        }
    }

    private void requestSlice(SliceRequest.FetchScope scope) {
        writer.release();
        SliceRequest sliceRequest = new SliceRequest(
                cacheRequest, layout.sliceOf(cacheRequest, meta, position), Optional.of(meta), scope, writer.loop());
        CompletableFuture<LookupResult> result = readAhead.take(sliceRequest, role.recordsAccess && failures == 0);
        if (scope == SliceRequest.FetchScope.PEERS && meta.hasStrongValidator() && end < Long.MAX_VALUE) {
            readAhead.extend(sliceRequest, layout.numberOf(end - 1));
        }
        writer.await(result, this::onLookupResult, failure -> retryLater());
    }

    private void retryLater() {
        writer.release();
        writer.await(
                new CompletableFuture<Boolean>()
                        .completeOnTimeout(true, RETRY_DELAY_MILLIS * (failures + 1L), TimeUnit.MILLISECONDS),
                unused -> retry());
    }

    private void onLookupResult(LookupResult result) {
        if (result instanceof LookupResult.Revalidated revalidated
                && revalidated.meta().hasSameBytesAs(meta)
                && !revalidated.byOrigin()) {
            meta = revalidated.meta();
            end = Math.min(end, meta.length());
            finishOrRequestNext();
            return;
        }
        if (!(result instanceof LookupResult.Bytes bytes)) {
            retry();
            return;
        }
        SliceSource source = bytes.source();
        writer.hold(bytes);
        if (source.meta().isTransientFailure() && meta.status() == 200) {
            retryLater();
        } else if (!source.meta().hasSameBytesAs(meta)) {
            writer.abort();
        } else {
            readAhead.onSliceBegun();
            sendFrom(source);
        }
    }
}
