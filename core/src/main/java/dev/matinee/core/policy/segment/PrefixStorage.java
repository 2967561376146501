package dev.matinee.core.policy.segment;

import dev.matinee.core.measure.Counter;
import dev.matinee.core.store.Holding;
import dev.matinee.core.store.StoreContext;
import dev.matinee.core.store.StoreEntry;
import it.unimi.dsi.fastutil.longs.Long2LongLinkedOpenHashMap;
import java.util.List;
import java.util.function.Consumer;

/**
 * Records what a segment store holds, counts the packets that enter and leave, and announces each change. The choice of
 * victims is left to the store.
 *
 * <p>Viewers start at the beginning of a video and eviction removes segments from its end. What is held of a video is
 * therefore always a prefix, and its length is all that has to be recorded.
 */
final class PrefixStorage {
    record SavedPrefix(long video, long bytes) implements StoreEntry {}

    private final Segmentation segmentation;
    private final StoreContext context;
    private final long capacityBytes;
    private final Long2LongLinkedOpenHashMap prefixes = new Long2LongLinkedOpenHashMap();
    private Consumer<Holding> truncationListeners = unused -> {};
    private long usedBytes;
    private long reservedBytes;

    PrefixStorage(Segmentation segmentation, StoreContext context, long capacityBytes) {
        this.segmentation = segmentation;
        this.context = context;
        this.capacityBytes = capacityBytes;
    }

    /** Adds a listener that is given the remaining prefix of a video after each eviction or expiry. */
    void addTruncationListener(Consumer<Holding> listener) {
        truncationListeners = truncationListeners.andThen(listener);
    }

    long bytesOf(long video) {
        return prefixes.get(video);
    }

    int videoCount() {
        return prefixes.size();
    }

    long usedBytes() {
        return usedBytes;
    }

    long freeBytes() {
        return capacityBytes - usedBytes - reservedBytes;
    }

    /** Sets how much of the capacity is reserved for something other than prefixes, and so is not free. */
    void setReservedBytes(long bytes) {
        reservedBytes = bytes;
    }

    /**
     * Returns how many bytes must be evicted before the video can be held up to {@code endByte}, or up to the last
     * segment that an empty storage could hold. The result is zero or negative if there is room already.
     */
    long shortfall(long video, long endByte) {
        long fitting = endByte <= capacityBytes ? endByte : segmentation.floor(capacityBytes);
        return fitting - bytesOf(video) - freeBytes();
    }

    /**
     * Extends the video's prefix to {@code endByte}, or by as many whole segments as fit in the free space. It never
     * evicts.
     */
    void extend(long video, long endByte) {
        long held = bytesOf(video);
        long end = endByte - held <= freeBytes() ? endByte : segmentation.floor(held + freeBytes());
        if (end > held) {
            prefixes.put(video, end);
            usedBytes += end - held;
            context.meters().count(SegmentPolicy.STORED, segmentation.packetsIn(end - held));
            context.nowHolds(video, end);
        }
    }

    /**
     * Evicts whole segments from the end of a video until {@code neededBytes} are freed or only {@code keptBytes}
     * remain. The packets count as replaced.
     */
    void evict(long video, long neededBytes, long keptBytes) {
        truncate(video, Math.max(keptBytes, segmentation.floor(bytesOf(video) - neededBytes)), SegmentPolicy.REPLACED);
    }

    /** Shortens a video's prefix to {@code keptBytes}. The packets count as expired. */
    void expire(long video, long keptBytes) {
        truncate(video, keptBytes, SegmentPolicy.EXPIRED);
    }

    private void truncate(long video, long keptBytes, Counter reason) {
        long freed = (keptBytes == 0 ? prefixes.remove(video) : prefixes.put(video, keptBytes)) - keptBytes;
        usedBytes -= freed;
        context.meters().count(reason, segmentation.packetsIn(freed));
        context.nowHolds(video, keptBytes);
        truncationListeners.accept(new Holding(video, keptBytes));
    }

    List<Holding> holdings() {
        return Holding.listOf(prefixes);
    }

    void saveTo(List<StoreEntry> entries) {
        holdings().forEach(held -> entries.add(new SavedPrefix(held.video(), held.bytes())));
    }

    /** Fills an empty storage and announces each prefix. No packets are counted, because none are fetched. */
    void restore(List<StoreEntry> entries) {
        for (SavedPrefix saved : StoreEntry.select(entries, SavedPrefix.class)) {
            prefixes.put(saved.video(), saved.bytes());
            usedBytes += saved.bytes();
            context.nowHolds(saved.video(), saved.bytes());
        }
    }
}
