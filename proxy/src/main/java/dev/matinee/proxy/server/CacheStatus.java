package dev.matinee.proxy.server;

import java.util.Locale;

/**
 * How the proxy obtained the start of a response. Each constant has its parameters for the Cache-Status field of RFC
 * 9211, and its name in lower case is a metric label.
 */
enum CacheStatus {
    HIT("hit"),
    /** The cached copy was stale, and the origin confirmed it with a 304. */
    REVALIDATED("fwd=stale; fwd-status=304"),
    /** The cached copy was stale, and the bytes were fetched again. */
    STALE("fwd=stale"),
    /** The cached copy was stale, and was served while the origin was asked or because it had failed. */
    STALE_HIT("hit; detail=stale"),
    PEER("fwd=miss; detail=peer"),
    MISS("fwd=miss"),
    /** The request was forwarded to the origin without the cache. */
    BYPASS("fwd=bypass"),
    /** The proxy generated an error response itself. */
    REFUSED("detail=refused");

    private final String parameters;

    CacheStatus(String parameters) {
        this.parameters = parameters;
    }

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Returns the value of the Cache-Status field. Collapsed means that the request joined another request's fetch. */
    String fieldValue(boolean collapsed) {
        return "matinee; " + parameters + (collapsed ? "; collapsed" : "");
    }
}
