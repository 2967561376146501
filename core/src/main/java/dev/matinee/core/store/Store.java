package dev.matinee.core.store;

import java.util.List;

/**
 * The admission and replacement policy of one proxy's cache, together with its record of what is cached. A store may
 * keep whole videos, prefixes of videos, or replicas on an array of disks. It tracks only ids and sizes, never video
 * data.
 *
 * <p>An implementation must:
 *
 * <ul>
 *   <li>stay within {@link StoreContext#capacityBytes()};
 *   <li>announce every change to its contents through {@link StoreContext#nowHolds} or {@link StoreContext#dropped},
 *       before the call that caused the change returns;
 *   <li>be deterministic, which means taking time only from {@link Access#atMicros()} and random numbers only from
 *       {@link StoreContext#random()}.
 * </ul>
 *
 * <p>A store is called by one thread at a time, so it needs no locks.
 */
public interface Store {

    /**
     * Handles a request from one of this proxy's own clients. The store records the access, and may admit the video and
     * evict others.
     *
     * @return how many of the wanted bytes are hits, from zero for a miss to {@link Access#wantedBytes()}. Bytes that
     *     this request itself brings into the store are not hits.
     */
    long request(Access access);

    /**
     * Serves a peer's client without recording the access. The store must not update popularity or recency, or admit
     * the video. A store that models bandwidth may reserve some for the stream.
     *
     * <p>The default suits a store of whole videos: it serves all the wanted bytes if the video is held.
     *
     * @return how many of the wanted bytes are served; zero refuses the request
     */
    default long lend(Access access) {
        return bytesOf(access.video().id()) > 0 ? access.wantedBytes() : 0;
    }

    /**
     * Returns how many bytes of the video with this id are held, counted from its beginning, or zero if none are. This
     * is only a look-up, and must not count as a use of the video.
     */
    long bytesOf(long video);

    /**
     * Returns whether the store is cost-aware, that is, whether its decisions take {@link StoreContext#worth()} into
     * account.
     *
     * <p>This matters only under pooled placement, where proxies avoid caching the same videos. There, a store that is
     * not cost-aware is not offered a video that it lacks and a peer holds.
     */
    default boolean weighsCopies() {
        return false;
    }

    /**
     * Notifies a cost-aware store that the cost of missing a video, {@link StoreContext#worth()}, may have changed. The
     * video need not be held. The store may reorder its eviction candidates, but must not change its contents during
     * this call.
     */
    default void revalue(long video) {}

    /**
     * Notifies a cost-aware store that it has just served a peer, or a peer's client, under pooled placement. There a
     * copy is kept for the whole cluster, so the store may count this as a use of the video. It must not change its
     * contents during this call.
     */
    default void recordPeerUse(long video) {}

    /**
     * Returns one entry for each video that is held. The order must be the same in every JVM, or runs will not be
     * reproducible.
     */
    List<Holding> holdings();

    /**
     * Returns how much of the capacity is in use. This can exceed the sum of the holdings if videos have several
     * replicas.
     */
    long usedBytes();
}
