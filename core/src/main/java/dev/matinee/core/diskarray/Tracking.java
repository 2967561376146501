package dev.matinee.core.diskarray;

import dev.matinee.core.store.Access;

/** How many copies of each video the array should have. */
interface Tracking {
    /** Caching without replicas. */
    Tracking ONE_COPY = title -> title.copies.isEmpty();

    /** Implicit tracking: a video that cannot admit a stream has too few. */
    Tracking IMPLICIT = title -> true;

    /** Static replication: what was placed at the start. */
    Tracking FIXED = title -> false;

    /** Asked when no copy can admit a stream. */
    boolean wantsAnother(Title title);

    default boolean canSpareOne(Title title) {
        return true;
    }

    default void onRequest(Access access) {}
}
