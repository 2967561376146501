package dev.matinee.proxy.server;

import dev.matinee.proxy.cache.SliceRequest;

/** Whose requests a listener takes, which determines where a miss may be fetched from and whether hits are recorded. */
enum ListenerRole {
    /** Serves clients, from the cache, a peer or the origin. */
    CLIENT(SliceRequest.FetchScope.PEERS, true),
    /** Serves peers from the cache, and declines a miss. A peer's request does not affect what the store keeps. */
    PEER(SliceRequest.FetchScope.CACHE, false),
    /**
     * Serves peers under CARP (the Cache Array Routing Protocol), where a hash gives each slice one owner. Only the
     * owner may keep the slice, so the owner fetches a miss from the origin and records the access.
     */
    PEER_OF_OWNER(SliceRequest.FetchScope.AS_OWNER, true);

    final SliceRequest.FetchScope scope;
    /** Whether the store is told of these requests. */
    final boolean recordsAccess;

    ListenerRole(SliceRequest.FetchScope scope, boolean recordsAccess) {
        this.scope = scope;
        this.recordsAccess = recordsAccess;
    }
}
