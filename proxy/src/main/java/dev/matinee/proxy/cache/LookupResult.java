package dev.matinee.proxy.cache;

import dev.matinee.proxy.http.ResponseMeta;

/** The answer of the {@link SliceCache} to a {@link SliceRequest}. */
public sealed interface LookupResult {
    /**
     * The bytes are on disk or are arriving. The caller must release the source, and must check its version, which can
     * differ from the pinned one if the file has changed at the origin.
     *
     * @param collapsed whether the request joined a fetch that another request had started
     */
    record Bytes(SliceSource source, boolean collapsed) implements LookupResult {}

    /**
     * The copy on disk is current, so the caller should ask again with this version pinned.
     *
     * @param byOrigin true if the origin answered 304, and false if the copy turned up on a second look at the disk
     */
    record Revalidated(ResponseMeta meta, boolean byOrigin) implements LookupResult {}

    /** The origin answered 416: the body ends before the requested slice. */
    record PastEnd() implements LookupResult {}

    /**
     * The request must start again. The fetch that it was to read has ended, or has brought another variant or a
     * response that is not fresh enough.
     */
    record Unsuitable() implements LookupResult {}

    /** The response cannot be shared with this request, which has to go to the origin by itself. */
    record Uncacheable() implements LookupResult {}

    /** The slice is not in the cache, and the request's scope allows no fetch. */
    record Absent() implements LookupResult {}
}
