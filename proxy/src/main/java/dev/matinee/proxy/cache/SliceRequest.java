package dev.matinee.proxy.cache;

import dev.matinee.proxy.disk.DiskCache;
import dev.matinee.proxy.disk.SliceKey;
import dev.matinee.proxy.http.CacheRequest;
import dev.matinee.proxy.http.ResponseMeta;
import io.netty.channel.EventLoop;
import java.util.Optional;

/**
 * A request to the {@link SliceCache} for one slice, made on behalf of a client's request.
 *
 * @param pinned the version that the slice must belong to. It is empty until the proxy has chosen which version of the
 *     response the client gets.
 * @param loop the event loop of the client's connection, on which any upstream request is made too
 */
public record SliceRequest(
        CacheRequest cacheRequest, SliceKey slice, Optional<ResponseMeta> pinned, FetchScope scope, EventLoop loop) {
    /** Where the proxy may get a slice that is not on its disk. */
    public enum FetchScope {
        /** Only from a fetch that is already receiving it. For a peer's request, or {@code only-if-cached}. */
        CACHE,
        /** From wherever the state machine decides: a fetch under way, a peer or the origin. */
        PEERS,
        /** From a peer alone, however stale its copy is. Used after the origin has failed this request. */
        STALE_AT_PEERS,
        /** From a fetch under way, or else from the origin. Used after a source has failed this request. */
        ORIGIN,
        /** Likewise, for a peer that has come to this proxy as the slice's owner. */
        AS_OWNER,
        /** From the origin, without joining another fetch. Used after shared fetches have failed this request. */
        ORIGIN_ALONE
    }

    boolean isPinned() {
        return pinned.isPresent();
    }

    boolean mayAskPeers() {
        return scope == FetchScope.PEERS || scope == FetchScope.STALE_AT_PEERS;
    }

    boolean mayFetch() {
        return scope != FetchScope.CACHE;
    }

    /** Returns the version of the slice that is on the disk, if this request can use it. */
    Optional<ResponseMeta> versionOn(DiskCache disk) {
        return disk.metaOf(slice)
                .filter(meta ->
                        (isPinned() || meta.hasStrongValidator()) && acceptsVersion(meta) && disk.holds(slice, meta));
    }

    /** Returns whether the response is the pinned version or, if none is pinned, is fresh enough for the client. */
    boolean acceptsVersion(ResponseMeta meta) {
        return pinned.isPresent() ? meta.hasSameBytesAs(pinned.get()) : cacheRequest.accepts(meta);
    }
}
