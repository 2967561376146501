package dev.matinee.core.store;

import java.util.List;

/**
 * What a proxy keeps: whole videos, segments or copies on an array of disks.
 *
 * <p>A store tells its {@link StoreContext} of every change to what it holds, before the call that caused it returns.
 */
public interface Store {

    /**
     * Learns of a request by the proxy's own client, and may take the video in and drop others.
     *
     * @return how many of the wanted bytes it served from what it held before
     */
    long request(Access access);

    /**
     * Serves another proxy's client. Popularity and contents stay as they are, but bandwidth may be taken.
     *
     * @return how many of the wanted bytes it served; zero turns the request away
     */
    default long lend(Access access) {
        return bytesOf(access.video().id()) > 0 ? access.wantedBytes() : 0;
    }

    /** How much of the video it holds, counted from the beginning. */
    long bytesOf(long video);

    /** Whether it heeds {@link StoreContext#worth()}. */
    default boolean weighsCopies() {
        return false;
    }

    /** The worth of the video may have changed. The store must not change what it holds here. */
    default void revalue(long video) {}

    /** Everything held, in an order that is the same in every JVM. */
    List<Holding> holdings();

    long usedBytes();
}
