package dev.matinee.proxy.server;

import dev.matinee.proxy.cache.SliceCache;
import dev.matinee.proxy.cache.SliceLayout;

/**
 * What the requests of one listener share.
 *
 * @param hasPeers whether there are other proxies, which may have a stale copy when the origin fails
 */
record ListenerParts(
        ListenerRole role,
        SliceCache cache,
        SliceLayout layout,
        OriginForwarder forwarder,
        ReadAheadWindow.Limits readAhead,
        boolean hasPeers) {}
