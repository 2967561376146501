package dev.matinee.proxy.cache;

import dev.matinee.node.host.ProxyActorClient;
import dev.matinee.proxy.disk.DiskCache;
import dev.matinee.proxy.disk.SliceKey;
import dev.matinee.proxy.http.ByteRange;
import dev.matinee.proxy.http.CacheRequest;
import dev.matinee.proxy.http.ResponseMeta;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.LongStream;

/**
 * Finds the bytes of one slice. A slice that is here, stored or arriving, is read at once. For any other, the proxy's
 * state machine decides where it comes from. All event loops of a proxy share one instance.
 *
 * <p>A hit on a slice whose checksum was verified recently completes on the caller's thread.
 */
public final class SliceCache {
    private static final Comparator<List<String>> LONGEST_FIRST =
            Comparator.<List<String>>comparingInt(names -> -names.size()).thenComparing(Object::toString);

    private final SliceLayout layout;
    private final DiskCache disk;
    private final ProxyActorClient actor;
    private final FetchRegistry registry;
    private final FetchDispatcher dispatcher;
    private final Set<SliceKey> revalidating = ConcurrentHashMap.newKeySet();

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
     * predicted from the Vary fields of the cached responses for the same URL, and is empty if there are none.
     *
     * <p>Those fields can differ: many origins send {@code Vary: Origin} only if the request has an Origin. So the
     * longest list is tried first, and a request that has one of its fields is never given a response that varies by
     * fewer.
     */
    public SliceKey predictSlice(CacheRequest request, long position) {
        SliceKey slice = new SliceKey(layout.resourceOf(request), "", layout.numberOf(position));
        Set<List<String>> known = disk.varyNamesOf(slice.resource());
        for (List<String> names :
                known.size() < 2 ? known : known.stream().sorted(LONGEST_FIRST).toList()) {
            slice = new SliceKey(slice.resource(), names.isEmpty() ? "" : request.variant(names), slice.number());
            if (names.isEmpty()
                    || names.stream().anyMatch(request.headers()::contains)
                    || disk.metaOf(slice).isPresent()) {
                break;
            }
        }
        return slice;
    }

    /** Returns whether the slice is on disk in this version. */
    public boolean holds(SliceKey slice, ResponseMeta meta) {
        return disk.holds(slice, meta);
    }

    /**
     * Has a stale response revalidated while its client is already being served. Call it on the request's event loop.
     */
    public void revalidateInBackground(SliceRequest request) {
        if (revalidating.add(request.slice())) {
            FutureCallbacks.then(
                    get(request, System.nanoTime(), false),
                    Runnable::run,
                    result -> {
                        revalidating.remove(request.slice());
                        if (result instanceof LookupResult.Bytes bytes) {
                            releaseWhenWritten(bytes.source(), request);
                        }
                    },
                    failure -> revalidating.remove(request.slice()));
        }
    }

    /** A download that has no reader may be abandoned before it has been stored. */
    private void releaseWhenWritten(SliceSource source, SliceRequest request) {
        FutureCallbacks.then(
                source.awaitByte(layout.rangeOf(request.slice().number()).to()),
                request.loop(),
                unused -> source.release(),
                failure -> {});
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
