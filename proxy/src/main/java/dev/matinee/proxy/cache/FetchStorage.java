package dev.matinee.proxy.cache;

import dev.matinee.proxy.disk.DiskCache;
import dev.matinee.proxy.disk.SliceKey;
import dev.matinee.proxy.disk.TempFile;
import dev.matinee.proxy.http.ByteRange;
import dev.matinee.proxy.http.ResponseMeta;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.io.IOException;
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

    /** Updates the cached metadata after the origin has answered without a body. */
    void onNoBody(LookupResult result) {
        if (result instanceof LookupResult.Revalidated revalidated) {
            disk.updateMeta(request.slice(), revalidated.meta());
        } else if (result instanceof LookupResult.PastEnd) {
            // If the cached length includes this slice, the file has shrunk at the origin.
            long sliceStart = layout.rangeOf(request.slice().number()).from();
            expireCachedMeta(cached -> cached.length() > sliceStart);
        }
    }

    /** Expires the cached version, which the origin has stopped serving. A server error is no evidence of that. */
    void onUnshareable(ResponseMeta meta) {
        if (meta.status() < HttpResponseStatus.INTERNAL_SERVER_ERROR.code()) {
            expireCachedMeta(cached -> true);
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
        // A peer's copy of a pinned version may be of any age, so its metadata must not replace the cached metadata.
        if (fill.kind() == SliceSource.Kind.ORIGIN || !request.isPinned()) {
            disk.updateMeta(slice, fill.meta());
        }
        tempFile = tryCreateTempFile();
    }

    private Optional<TempFile> tryCreateTempFile() {
        try {
            return Optional.of(disk.newTempFile());
        } catch (IOException diskFull) {
            return Optional.empty();
        }
    }

    /**
     * Starts writing the body, and returns a future that completes when writing has stopped for any reason.
     *
     * @param oneSlice whether the body was announced as at most one slice, which needs no spool budget
     */
    CompletableFuture<Void> write(CacheFill fill, boolean oneSlice) {
        return fill.writeTo(tempFile, bytes -> oneSlice || reserveSpool(bytes));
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
        Map<SliceKey, ByteRange> complete = tempFile.isEmpty() || fill.meta().length() == ResponseMeta.UNKNOWN_LENGTH
                ? Map.of()
                : layout.completeSlices(slice, fill.range(), fill.available());
        if (!isRequestedSlice) {
            complete.forEach(writer::reportFound);
        }
        return writer.commit(complete, fill, tempFile);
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
