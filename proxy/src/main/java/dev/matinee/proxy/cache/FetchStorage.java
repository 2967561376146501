package dev.matinee.proxy.cache;

import dev.matinee.proxy.disk.DiskCache;
import dev.matinee.proxy.disk.SliceKey;
import dev.matinee.proxy.disk.TempFile;
import dev.matinee.proxy.http.ByteRange;
import dev.matinee.proxy.http.CacheRequest;
import dev.matinee.proxy.http.ResponseMeta;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Applies the outcome of one {@link CollapsedFetch} to the disk cache. It updates the cached response metadata, owns
 * the temporary file and its share of the {@link SpoolBudget}, and commits the complete slices in that file.
 *
 * <p>For a response with a body, the calls come in this order: {@link #open} or {@link #onUnshareable}, then
 * {@link #write}, {@link #commit} and {@link #close}. They come from several threads, but each follows the completion
 * of the one before, so the class has no lock.
 */
final class FetchStorage {
    private static final Logger LOG = LoggerFactory.getLogger(FetchStorage.class);

    private final SliceRequest request;
    private final SliceLayout layout;
    private final DiskCache disk;
    private final SliceWriter writer;
    private final SpoolBudget spool;

    /** Empty if the response may not be shared, or if the file could not be created. */
    private Optional<TempFile> tempFile = Optional.empty();

    private long spooledBytes;

    /** Whether the response is one to store. */
    private boolean opened;

    /** Completes when the slices that the response supersedes have been deleted. */
    private CompletableFuture<?> cleared = CompletableFuture.completedFuture(null);

    /** Set by any thread when a purge has covered the fetch. */
    private volatile boolean purged;

    FetchStorage(SliceRequest request, SliceLayout layout, DiskCache disk, SliceWriter writer, SpoolBudget spool) {
        this.request = request;
        this.layout = layout;
        this.disk = disk;
        this.writer = writer;
        this.spool = spool;
    }

    /** Returns the version of the requested slice that is on disk, if that version suits the request. */
    Optional<ResponseMeta> storedVersion() {
        return request.versionOn(disk);
    }

    void markPurged() {
        purged = true;
    }

    boolean isPurged() {
        return purged;
    }

    void onWriteFailed(IOException cause) {
        disk.health().onWriteFailed(cause);
    }

    /**
     * Returns whether the response may be stored. Another status than 200 is no slice of a pinned version, and a
     * failure of the origin must not replace what could be served in its place. Nor is a refusal stored that may be due
     * to a parameter which the key leaves out, such as a bad signature.
     */
    boolean mayStore(ResponseMeta meta) {
        CacheRequest asked = request.cacheRequest();
        boolean mayBeAboutSignature =
                meta.status() / 100 == 4 && !asked.keyTarget().equals(asked.target());
        boolean hidesContent = meta.isOriginFailure()
                && disk.metaOf(request.slice())
                        .filter(cached -> !cached.isOriginFailure())
                        .isPresent();
        return meta.isShareable()
                && (meta.status() == 200 || !(request.isPinned() || mayBeAboutSignature || hidesContent));
    }

    /** Updates the cached metadata after the origin has answered without a body. */
    void onNoBody(LookupResult result) {
        if (result instanceof LookupResult.Revalidated revalidated && !purged) {
            disk.updateMeta(request.slice(), revalidated.meta());
        } else if (result instanceof LookupResult.PastEnd) {
            // If the cached length includes this slice, the file has shrunk at the origin.
            long sliceStart = layout.rangeOf(request.slice().number()).from();
            expireCachedMeta(cached -> cached.length() > sliceStart);
        }
    }

    /**
     * Expires the cached version, which the origin has stopped serving. A server error is no evidence of that, but the
     * requests that wait for it need a file to read it from.
     */
    void onUnshareable(ResponseMeta meta) {
        if (meta.status() < HttpResponseStatus.INTERNAL_SERVER_ERROR.code() && !meta.isTransientFailure()) {
            expireCachedMeta(cached -> true);
        }
        if (meta.isCommonFailure()) {
            tempFile = tryCreateTempFile();
        }
    }

    private void expireCachedMeta(Predicate<ResponseMeta> isOutdated) {
        disk.metaOf(request.slice())
                .filter(isOutdated)
                .ifPresent(cached -> disk.updateMeta(request.slice(), cached.expired()));
    }

    /**
     * Prepares to store a shareable response.
     *
     * @param slice the requested slice, with the variant that the response's Vary field selects
     */
    void open(SliceKey slice, CacheFill fill) {
        opened = true;
        boolean isFromOrigin = fill.kind() == SliceSource.Kind.ORIGIN;
        if (isFromOrigin && !request.isPinned() && !purged) {
            deleteSuperseded(slice, fill.meta());
        }
        // A peer's copy of a pinned version may be of any age, so its metadata must not replace the cached metadata.
        if ((isFromOrigin || !request.isPinned()) && !purged) {
            disk.updateMeta(slice, fill.meta());
        }
        tempFile = tryCreateTempFile();
    }

    private void deleteSuperseded(SliceKey slice, ResponseMeta meta) {
        SliceKey predicted = request.slice();
        List<String> varyNames = meta.varyNames();
        if (meta.status() == 200
                && predicted.varyNames().stream()
                        .anyMatch(
                                name -> request.cacheRequest().headers().contains(name) && !varyNames.contains(name))) {
            // The origin no longer varies by a field that this request has, so the old variants would only mislead.
            cleared = disk.deleteWhere(other -> other.resource().equals(predicted.resource())
                    && other.varyNames().equals(predicted.varyNames()));
        } else if (disk.metaOf(slice)
                .filter(cached ->
                        !cached.hasStrongDate() && cached.hasSameBytesAs(meta) && cached.length() > layout.sliceBytes())
                .isPresent()) {
            // The stored slices were fetched in the second of a change, so the file may have changed again under the
            // same ETag.
            cleared = disk.deleteWhere(slice::isOfSameResponseAs);
        }
    }

    private Optional<TempFile> tryCreateTempFile() {
        try {
            return Optional.of(disk.newTempFile());
        } catch (IOException e) {
            onWriteFailed(e);
            return Optional.empty();
        }
    }

    /**
     * Starts writing the body, and returns a future that completes when writing has stopped for any reason.
     *
     * @param oneSlice whether the body was announced as at most one slice, which needs no spool budget
     */
    CompletableFuture<Void> write(CacheFill fill, boolean oneSlice) {
        return cleared.thenCompose(unused -> fill.writeTo(tempFile, bytes -> oneSlice || reserveSpool(bytes)));
    }

    private boolean reserveSpool(long bytes) {
        boolean reserved = spool.tryReserve(bytes);
        spooledBytes += reserved ? bytes : 0;
        return reserved;
    }

    /** Returns whether a body of this length could fit into the spool. An unknown length is assumed to fit. */
    boolean couldSpool(long bodyLength) {
        return spool.couldHold(bodyLength);
    }

    /**
     * Offers the slices that arrived in full to the disk. Nothing is offered while the body's length is unknown, since
     * a slice file records that length.
     *
     * @param isRequestedSlice whether the body is the slice that the state machine knows of. It must be told of any
     *     other.
     */
    CompletableFuture<Void> commit(SliceKey slice, CacheFill fill, boolean isRequestedSlice) {
        Map<SliceKey, ByteRange> complete =
                tempFile.isEmpty() || !opened || purged || fill.meta().length() == ResponseMeta.UNKNOWN_LENGTH
                        ? Map.of()
                        : layout.completeSlices(slice, fill.range(), fill.available());
        if (!isRequestedSlice) {
            complete.forEach(writer::reportFound);
        }
        return writer.commit(complete, fill, tempFile, this::isPurged);
    }

    /** Releases the spool budget and closes the temporary file. No reader may be using the file. */
    void close() {
        spool.release(spooledBytes);
        try {
            if (tempFile.isPresent()) {
                tempFile.get().close();
            }
        } catch (IOException e) {
            LOG.warn("Could not delete an unfinished slice: {}", e.toString());
        }
    }
}
