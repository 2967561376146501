package dev.matinee.protocol.directory;

import dev.matinee.core.store.Holding;
import dev.matinee.core.store.Store;
import dev.matinee.protocol.directory.sync.PeerDirectory;
import dev.matinee.protocol.directory.sync.SyncMessage;
import dev.matinee.protocol.directory.sync.SyncMessage.Update;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.ServerId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Pooled placement, which is not in the paper: a proxy values its copy of a video by what the copy saves the whole
 * cluster, given the other copies that its directory shows. Without it, all proxies keep the same popular videos.
 *
 * <p>The cluster's only copy saves the proxy's own clients an origin fetch, and saves the clients of every other proxy
 * the difference between an origin fetch and a peer fetch. A further copy saves only the proxy's own clients a peer
 * fetch.
 *
 * <p>Two proxies that admit a video at the same moment would each see its own copy as a further one. Both would evict
 * it, and later both admit it again. So all holders rank themselves by the same hash, and the first of them values its
 * copy as the only one.
 *
 * <p>On a map the distances differ, and a {@link DistanceValuer} works the value out instead.
 */
final class PooledPlacement {
    private final DirectoryDeployment deployment;
    private final ServerId self;
    private final PeerDirectory directory;
    private final Store store;
    /** Null if there is no map. */
    private final @Nullable DistanceValuer byDistance;

    PooledPlacement(DirectoryDeployment deployment, ServerId self, PeerDirectory directory, Store store) {
        this.deployment = deployment;
        this.self = self;
        this.directory = directory;
        this.store = store;
        this.byDistance = deployment
                .lookup()
                .distances()
                .map(distances ->
                        new DistanceValuer(distances, self, deployment.proxies().size()))
                .orElse(null);
    }

    /** Returns the value of a copy at this proxy, as a share of the value of the cluster's only copy. */
    double valueOf(long video) {
        List<ServerId> holders = directory.holdersOf(video);
        if (byDistance != null) {
            return byDistance.valueBeside(holders);
        }
        if (holders.isEmpty() || (store.bytesOf(video) > 0 && outranks(holders, video))) {
            return 1;
        }
        return deployment.peerCost() / (1 + directory.countPeersUp() * (1 - deployment.peerCost()));
    }

    private boolean outranks(List<ServerId> holders, long video) {
        double ownScore = deployment.scoreboard().score(video, self.index());
        return holders.stream().allMatch(holder -> deployment.scoreboard().score(video, holder.index()) < ownScore);
    }

    /**
     * Returns whether a request for the video must not be offered to the store. A store that is not cost-aware cannot
     * use {@link #valueOf}, so it is kept from admitting any video that a peer holds.
     */
    boolean bypassesStore(long video) {
        return !store.weighsCopies()
                && store.bytesOf(video) == 0
                && !directory.holdersOf(video).isEmpty();
    }

    /** Tells the store that the value of each of these videos may have changed. */
    void revalue(List<Holding> changes) {
        changes.forEach(change -> store.revalue(change.video()));
    }

    void revalueAll() {
        revalue(store.holdings());
    }

    /** Revalues the videos that a peer's message affects: those in an update, or all after a snapshot page. */
    void onMessage(Message message) {
        if (message instanceof Update update) {
            revalue(update.holdings());
        } else if (message instanceof SyncMessage.SnapshotPage) {
            revalueAll();
        }
    }
}
