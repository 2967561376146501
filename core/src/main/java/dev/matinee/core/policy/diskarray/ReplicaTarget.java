package dev.matinee.core.policy.diskarray;

import dev.matinee.core.store.Access;
import dev.matinee.core.store.StoreEntry;
import java.util.List;

/** Decides whether a video should gain a replica, and whether it may lose one. */
interface ReplicaTarget {
    /** Caching without replication: a video has at most one replica. */
    ReplicaTarget SINGLE_REPLICA = replicaSet -> replicaSet.replicas.isEmpty();

    /** The paper's implicit tracking: a video needs another replica whenever its replicas cannot admit a stream. */
    ReplicaTarget IMPLICIT = replicaSet -> true;

    /** Static replication: no replica is added after the initial placement, so none is evicted either. */
    ReplicaTarget FIXED = replicaSet -> false;

    /** Returns whether to add a replica. It is called when the video has no replica that admits a new stream. */
    boolean wantsAnother(ReplicaSet replicaSet);

    /** Returns whether one of the video's replicas may be evicted. */
    default boolean canSpareOne(ReplicaSet replicaSet) {
        return true;
    }

    /** Called for each request from the proxy's own clients, before the store handles it. */
    default void onRequest(Access access) {}

    /** Appends the history on which the decisions are based. The default has none. */
    default void saveTo(List<StoreEntry> entries) {}

    /** Rebuilds what {@link #saveTo} saved. */
    default void restore(List<StoreEntry> entries) {}
}
