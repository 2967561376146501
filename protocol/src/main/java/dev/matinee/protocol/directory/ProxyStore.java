package dev.matinee.protocol.directory;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.store.Access;
import dev.matinee.core.store.Holding;
import dev.matinee.core.store.Store;
import dev.matinee.core.store.StoreContext;
import dev.matinee.protocol.directory.lookup.PeerLookup;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.SavedItem;
import dev.matinee.protocol.transfer.DiskFootprint;
import it.unimi.dsi.fastutil.longs.Long2LongMap;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A proxy's {@link Store}, together with what the proxy must know beyond it: which changes its peers have not been told
 * of, what a copy is worth to the cluster, and which of the store's bytes have arrived.
 *
 * <p>A store lists a video as soon as it admits it. If transfers take time, the bytes come later, or never if the fetch
 * fails. So this class lets the store serve only what has arrived, and the next request fetches whatever is missing.
 */
final class ProxyStore {
    /** A video that the store lists, but of which only this many bytes had arrived when the proxy stopped. */
    record SavedShortfall(long video, long arrivedBytes) implements SavedItem {}

    /** A full disk costs one part in this many of what the proxy holds. */
    private static final int FULL_DISK_DIVISOR = 10;

    private final Context context;
    private final long capacityBytes;
    private final boolean timed;
    private final boolean countsDiskOverhead;
    private final Store store;
    private final StoreSaver saver;
    /** The store's changes during the present input. They are published together at the end of the input. */
    private final List<Holding> unpublishedChanges = new ArrayList<>();
    /** How many of the listed bytes of each video have arrived. It is unused if transfers are instant. */
    private final Long2LongMap arrived = new Long2LongOpenHashMap(0);
    /**
     * The videos that the store lists although their bytes were deleted, by a purge or because the disk was full. A
     * store cannot be told to drop a video. So the peers and the host are told that these are gone, until they are
     * asked for.
     */
    private final LongSet discarded = new LongOpenHashSet(0);

    /** Null under selfish placement. */
    private @Nullable PooledPlacement pooledPlacement;

    ProxyStore(DirectoryDeployment deployment, Context context) {
        this.context = context;
        this.capacityBytes = deployment.proxies().capacityOf(context.self());
        this.timed = deployment.transfers().timed();
        this.countsDiskOverhead = deployment.countsDiskOverhead();
        this.store = deployment
                .store()
                .create(new StoreContext(capacityBytes, context.random(), context, this::onChange, this::valueOf));
        this.saver = new StoreSaver(deployment.store(), store);
        markAllArrived();
    }

    void placeBy(PooledPlacement placement) {
        pooledPlacement = placement;
    }

    /** Returns the store itself, for the parts that only read what it lists. */
    Store store() {
        return store;
    }

    private void onChange(Holding change) {
        unpublishedChanges.add(change);
        if (!discarded.isEmpty()) {
            discarded.remove(change.video());
        }
        if (timed && change.bytes() < arrived.get(change.video())) {
            setArrived(change.video(), change.bytes());
        }
    }

    private void setArrived(long video, long bytes) {
        if (bytes == 0) {
            arrived.remove(video);
        } else {
            arrived.put(video, bytes);
        }
    }

    /** Returns the factor by which the store should weigh its copy of the video, from 0 to 1. */
    private double valueOf(long video) {
        return pooledPlacement == null ? 1 : pooledPlacement.valueOf(video);
    }

    /** Offers a request to the store, which may admit the video, and returns how many bytes can be served at once. */
    long offer(Video video, long wantedBytes) {
        if (pooledPlacement != null && pooledPlacement.bypassesStore(video.id())) {
            return 0;
        }
        if (!discarded.isEmpty() && discarded.remove(video.id())) {
            unpublishedChanges.add(new Holding(video.id(), listedBytes(video.id())));
        }
        long mostBytes = hasShortfall(video.id()) ? Math.min(wantedBytes, arrived.get(video.id())) : wantedBytes;
        return Math.min(mostBytes, store.request(accessTo(video, wantedBytes)));
    }

    /** A real proxy's store hears only of whole objects, each with the size that it has on the disk. */
    private Access accessTo(Video video, long wantedBytes) {
        if (!countsDiskOverhead) {
            return new Access(video, wantedBytes, context.nowMicros());
        }
        long footprintBytes = DiskFootprint.of(video.sizeBytes());
        return new Access(
                new Video(video.id(), footprintBytes, video.bitsPerSecond()), footprintBytes, context.nowMicros());
    }

    /**
     * Serves a request without admitting the video, and returns the bytes served.
     *
     * @param availableBytes how many of the video's listed bytes may be served
     */
    long lend(Video video, long wantedBytes, long availableBytes) {
        if (availableBytes == 0) {
            return 0;
        }
        long servedBytes = Math.min(wantedBytes, store.lend(accessTo(video, wantedBytes)));
        return availableBytes < listedBytes(video.id()) ? Math.min(servedBytes, availableBytes) : servedBytes;
    }

    /** Records that a peer or its client has been served the video, which counts only under pooled placement. */
    void recordPeerUse(long video) {
        if (pooledPlacement != null) {
            store.recordPeerUse(video);
        }
    }

    /** Returns how many bytes of the video the store lists, whether or not they have arrived. */
    long listedBytes(long video) {
        return store.bytesOf(video);
    }

    /**
     * Returns how many of the listed bytes are among the video's first bytes. A store keeps a video whose size has
     * changed at its old size, so the whole video counts as all that is listed.
     */
    long listedBytesOfFirst(Video video, long firstBytes) {
        long listedBytes = listedBytes(video.id());
        return firstBytes >= video.sizeBytes() ? listedBytes : Math.min(firstBytes, listedBytes);
    }

    long arrivedBytes(long video) {
        return timed ? arrived.get(video) : listedBytes(video);
    }

    private boolean hasShortfall(long video) {
        return timed && arrived.get(video) < listedBytes(video);
    }

    /** Returns whether the store has just admitted any part of the video, or still lacks what it admitted earlier. */
    boolean awaits(long video) {
        return hasShortfall(video)
                || (!unpublishedChanges.isEmpty()
                        && unpublishedChanges.stream()
                                .anyMatch(change -> change.video() == video && change.bytes() > 0));
    }

    /** Records that the video is here up to this position. What the store does not list by now is not kept. */
    void markArrived(Video video, long toByte) {
        if (timed && !discarded.contains(video.id())) {
            setArrived(video.id(), Math.max(arrived.get(video.id()), listedBytesOfFirst(video, toByte)));
        }
    }

    /** Gives up the bytes of a video, whatever the store says. Transfers must be timed. */
    void discard(long video) {
        setArrived(video, 0);
        if (listedBytes(video) > 0 && discarded.add(video)) {
            unpublishedChanges.add(new Holding(video, 0));
        }
    }

    /** Makes room on a full disk. The videos go in the order of the store's list, which for LRU is oldest first. */
    void discardOldest() {
        long bytesToFree = arrived.values().longStream().sum() / FULL_DISK_DIVISOR;
        for (Holding held : store.holdings()) {
            if (bytesToFree >= 0 && arrived.containsKey(held.video())) {
                bytesToFree -= arrived.get(held.video());
                discard(held.video());
            }
        }
    }

    /** Returns what the peers are told that this proxy holds. */
    List<Holding> announcedHoldings() {
        return discarded.isEmpty()
                ? store.holdings()
                : store.holdings().stream()
                        .filter(held -> !discarded.contains(held.video()))
                        .toList();
    }

    /** What a store holds before its first request was placed in advance, or was kept on the disk. */
    private void markAllArrived() {
        if (timed) {
            store.holdings().forEach(held -> setArrived(held.video(), held.bytes()));
        }
    }

    /** Tells the peers and the runtime of the store's changes during the present input. */
    void publishChanges(PeerLookup lookup) {
        if (unpublishedChanges.isEmpty()) {
            return;
        }
        lookup.publish(unpublishedChanges);
        unpublishedChanges.forEach(context::nowHolds);
        if (pooledPlacement != null) {
            pooledPlacement.revalue(unpublishedChanges);
        }
        unpublishedChanges.clear();
        context.level(DirectoryDeployment.STORED_BYTES, store.usedBytes(), capacityBytes);
    }

    List<SavedItem> save() {
        List<SavedItem> items = new ArrayList<>(saver.save());
        store.holdings().stream()
                .filter(held -> hasShortfall(held.video()))
                .forEach(held -> items.add(new SavedShortfall(held.video(), arrived.get(held.video()))));
        return items;
    }

    void restore(List<SavedItem> items) {
        saver.restore(items, context.nowMicros());
        markAllArrived();
        for (SavedItem item : items) {
            if (item instanceof SavedShortfall saved) {
                setArrived(saved.video(), Math.min(saved.arrivedBytes(), listedBytes(saved.video())));
            }
        }
    }
}
