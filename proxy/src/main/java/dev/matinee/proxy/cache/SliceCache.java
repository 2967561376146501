package dev.matinee.proxy.cache;

import dev.matinee.node.host.ProxyActorClient;
import dev.matinee.proxy.disk.DiskCache;
import dev.matinee.proxy.disk.SliceKey;
import dev.matinee.proxy.http.ByteRange;
import dev.matinee.proxy.http.CacheRequest;
import dev.matinee.proxy.http.ResponseMeta;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;

/**
 * Finds the bytes of one slice. A slice that is here, stored or arriving, is read at once. For any other, the proxy's
 * state machine decides where it comes from. All event loops of a proxy share one instance.
 *
 * <p>A hit on a slice whose checksum was verified recently completes on the caller's thread.
 */
public final class SliceCache {
    private final SliceLayout layout;
    private final DiskCache disk;
    private final ProxyActorClient actor;
    private final FetchRegistry registry;
    private final FetchDispatcher dispatcher;

    public SliceCache(
            SliceLayout layout,
            DiskCache disk,
            ProxyActorClient actor,
            FetchRegistry registry,
            FetchDispatcher dispatcher) {
        this.layout = layout;
        this.disk = disk;
        this.actor = actor;
        this.registry = registry;
        this.dispatcher = dispatcher;
    }

    /**
     * Returns the key of the slice that has the byte at this position, before the response is known. The variant is
     * predicted from the Vary field of the cached responses for the same URL, and is empty if there are none.
     */
    public SliceKey predictSlice(CacheRequest request, long position) {
        String resource = layout.resourceOf(request);
        List<String> varyNames = disk.varyNamesOf(resource);
        return new SliceKey(resource, varyNames.isEmpty() ? "" : request.variant(varyNames), layout.numberOf(position));
    }

    /** Returns the latest metadata of the slice's response, fresh or stale, if any slice of it is on disk. */
    public Optional<ResponseMeta> cachedMeta(SliceKey slice) {
        return disk.metaOf(slice);
    }

    /** Returns whether every slice that overlaps these bytes is on disk in this version. */
    public boolean holdsAll(CacheRequest request, ResponseMeta meta, ByteRange bytes) {
        SliceKey first = layout.sliceOf(request, meta, bytes.from());
        return bytes.bytes() == 0
                || LongStream.rangeClosed(first.number(), layout.numberOf(bytes.to() - 1))
                        .allMatch(number -> disk.holds(first.at(number), meta));
    }

    /**
     * Looks up a slice. Must be called on the request's event loop. Only a request with a pinned version is served
     * straight from the disk: one without has already found that the cached metadata, if any, will not do.
     *
     * @param askedNanos the {@link System#nanoTime} at which the client asked
     * @param recordsAccess whether the store is to count the request. It is not if the request is a peer's or a repeat.
     */
    public CompletableFuture<LookupResult> get(SliceRequest request, long askedNanos, boolean recordsAccess) {
        if (!request.isPinned()) {
            return onMiss(request, askedNanos, recordsAccess);
        }
        ResponseMeta meta = request.pinned().orElseThrow();
        long id = request.slice().id();
        return disk.open(id, request.slice(), meta)
                .thenComposeAsync(
                        file -> {
                            if (file.isEmpty()) {
                                return onMiss(request, askedNanos, recordsAccess);
                            }
                            ByteRange range = layout.rangeOf(request.slice().number(), meta.length());
                            if (recordsAccess) {
                                actor.requestServed(SliceVideos.of(id, range.bytes()));
                            }
                            return CompletableFuture.completedFuture(
                                    new LookupResult.Bytes(new StoredSlice(meta, range, file.get()), false));
                        },
                        FutureCallbacks.on(request.loop()));
    }

    private CompletableFuture<LookupResult> onMiss(SliceRequest request, long askedNanos, boolean recordsAccess) {
        if (!request.mayFetch()) {
            return registry.find(request.slice())
                    .flatMap(arriving -> arriving.join(request, askedNanos))
                    .orElseGet(() -> CompletableFuture.completedFuture(lookAgain(request)));
        }
        return registry.findWholeResponse(request)
                .filter(whole -> request.scope() != SliceRequest.FetchScope.ORIGIN_ALONE)
                .flatMap(whole -> whole.join(request, askedNanos))
                .orElseGet(() -> dispatcher.request(request, askedNanos, !recordsAccess));
    }

    /** Checks the disk once more, since a fetch may have committed the slice and ended since the first check. */
    private LookupResult lookAgain(SliceRequest request) {
        return request.versionOn(disk)
                .<LookupResult>map(meta -> new LookupResult.Revalidated(meta, false))
                .orElse(new LookupResult.Absent());
    }
}
