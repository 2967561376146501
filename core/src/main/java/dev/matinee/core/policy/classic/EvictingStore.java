package dev.matinee.core.policy.classic;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.store.Access;
import dev.matinee.core.store.Holding;
import dev.matinee.core.store.RestorableStore;
import dev.matinee.core.store.Store;
import dev.matinee.core.store.StoreContext;
import dev.matinee.core.store.StoreEntry;
import java.util.ArrayList;
import java.util.List;

/**
 * The base of the policies that admit every missed video and evict others until it fits. This class accounts for the
 * space and announces the changes. A subclass keeps the videos in its own order and chooses the victims.
 *
 * <p>Two edge cases follow libCacheSim. A video that is larger than the whole store is not admitted and evicts nothing.
 * A cached video that is requested with a different size is still a hit, and keeps the size that it was stored with.
 *
 * <p>This class is not itself a {@link RestorableStore}, because no server can run {@link BeladyStore}.
 */
abstract class EvictingStore implements Store {
    /** The saved count of a cached video, for a policy that counts requests or hits. */
    record UseCount(long video, long uses) implements StoreEntry {}

    private final StoreContext context;
    private long usedBytes;

    EvictingStore(StoreContext context) {
        this.context = context;
    }

    /**
     * Records a request, and returns whether the video is cached. It is called first for every request, hit or miss.
     */
    abstract boolean recordRequest(long video);

    /** Inserts the video that has just missed. Enough space has already been freed. */
    abstract void add(long video, long bytes);

    /** Removes the next victim and returns it. It is never called on an empty store. */
    abstract Holding removeVictim();

    /** Appends the cached videos and the history by which victims are chosen. */
    abstract void saveTo(List<StoreEntry> entries);

    /** Rebuilds what {@link #saveTo} saved. This class then accounts for the space and announces the videos. */
    abstract void restoreVideos(List<StoreEntry> entries);

    @Override
    public final long request(Access access) {
        Video video = access.video();
        if (recordRequest(video.id())) {
            return access.wantedBytes();
        }
        if (video.sizeBytes() <= context.capacityBytes()) {
            admit(video);
        }
        return 0;
    }

    private void admit(Video video) {
        while (usedBytes + video.sizeBytes() > context.capacityBytes()) {
            Holding victim = removeVictim();
            usedBytes -= victim.bytes();
            context.dropped(victim.video());
        }
        add(video.id(), video.sizeBytes());
        usedBytes += video.sizeBytes();
        context.nowHolds(video.id(), video.sizeBytes());
    }

    @Override
    public final long usedBytes() {
        return usedBytes;
    }

    /** Implements {@link RestorableStore#save} for the subclasses that declare that interface. */
    public final List<StoreEntry> save() {
        List<StoreEntry> entries = new ArrayList<>();
        saveTo(entries);
        return entries;
    }

    /** Implements {@link RestorableStore#restore} for the subclasses that declare that interface. */
    public final void restore(List<StoreEntry> entries) {
        restoreVideos(entries);
        for (Holding holding : holdings()) {
            usedBytes += holding.bytes();
            context.nowHolds(holding.video(), holding.bytes());
        }
    }
}
