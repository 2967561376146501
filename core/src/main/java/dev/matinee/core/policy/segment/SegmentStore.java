package dev.matinee.core.policy.segment;

import dev.matinee.core.store.Access;
import dev.matinee.core.store.Holding;
import dev.matinee.core.store.RestorableStore;
import dev.matinee.core.store.StoreContext;
import dev.matinee.core.store.StoreEntry;
import java.util.ArrayList;
import java.util.List;

/**
 * The base of the stores that keep prefixes of videos in a {@link PrefixStorage}. A subclass implements
 * {@link #request}, and saves and restores the history by which it chooses victims.
 *
 * <p>A whole viewing is accounted for at the moment that it starts: it hits the segments that are held at that moment,
 * and the missed segments that are admitted take their space at once. This simplification needs no event for each
 * packet, and it applies to every policy alike.
 */
abstract class SegmentStore implements RestorableStore {
    final Segmentation segmentation;
    final PrefixStorage storage;

    SegmentStore(Segmentation segmentation, StoreContext context, long storageBytes) {
        this.segmentation = segmentation;
        this.storage = new PrefixStorage(segmentation, context, storageBytes);
    }

    @Override
    public long lend(Access access) {
        return storedBytesFor(access);
    }

    /** Returns how many of the wanted bytes are in the stored prefix. */
    final long storedBytesFor(Access access) {
        return Math.min(access.wantedBytes(), bytesOf(access.video().id()));
    }

    @Override
    public final long bytesOf(long video) {
        return storage.bytesOf(video);
    }

    @Override
    public final List<Holding> holdings() {
        return storage.holdings();
    }

    @Override
    public final long usedBytes() {
        return storage.usedBytes();
    }

    @Override
    public final List<StoreEntry> save() {
        List<StoreEntry> entries = new ArrayList<>();
        storage.saveTo(entries);
        saveHistory(entries);
        return entries;
    }

    @Override
    public final void restore(List<StoreEntry> entries) {
        storage.restore(entries);
        restoreHistory(entries);
    }

    /** Appends all that the policy keeps apart from the stored prefixes. */
    abstract void saveHistory(List<StoreEntry> entries);

    /** Rebuilds what {@link #saveHistory} saved. The prefixes have already been restored. */
    abstract void restoreHistory(List<StoreEntry> entries);
}
