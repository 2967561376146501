package dev.matinee.core.policy.segment;

import dev.matinee.core.policy.classic.VideoHeap;
import dev.matinee.core.store.StoreEntry;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.LongSupplier;

/**
 * Orders the videos in a {@link PrefixStorage} by priority, and evicts from the end of the video with the lowest. It
 * serves the policies that give all segments of a video the same priority.
 */
final class EvictionQueue {
    record LastVictim(long video) implements StoreEntry {}

    private final PrefixStorage storage;
    private final VideoHeap lowestFirst = new VideoHeap();
    private OptionalLong lastVictim = OptionalLong.empty();

    EvictionQueue(PrefixStorage storage) {
        this.storage = storage;
        storage.addTruncationListener(remaining -> {
            if (remaining.bytes() == 0) {
                lowestFirst.remove(remaining.video());
            }
        });
    }

    /**
     * Sets a video's priority and extends its prefix towards {@code endByte}, evicting only from videos whose priority
     * is no higher. If that does not free enough, the prefix ends earlier.
     */
    void store(long video, long endByte, double priority) {
        lowestFirst.remove(video);
        makeRoom(() -> storage.shortfall(video, endByte), priority);
        storage.extend(video, endByte);
        if (storage.bytesOf(video) > 0) {
            lowestFirst.put(video, priority);
        }
    }

    /**
     * Evicts until the shortfall in bytes is gone, or until every remaining video has a priority above the given one.
     */
    void makeRoom(LongSupplier shortfall, double priority) {
        while (shortfall.getAsLong() > 0 && !lowestFirst.isEmpty() && lowestFirst.lowestPriority() <= priority) {
            lastVictim = OptionalLong.of(lowestFirst.lowest());
            storage.evict(lowestFirst.lowest(), shortfall.getAsLong(), 0);
        }
    }

    void updatePriority(long video, double priority) {
        lowestFirst.updatePriority(video, priority);
    }

    /** Returns the video from which this queue last evicted, if any. */
    OptionalLong lastVictim() {
        return lastVictim;
    }

    void saveTo(List<StoreEntry> entries) {
        lowestFirst.saveTo(entries);
        lastVictim.ifPresent(video -> entries.add(new LastVictim(video)));
    }

    void restore(List<StoreEntry> entries) {
        lowestFirst.restore(entries);
        StoreEntry.select(entries, LastVictim.class).forEach(saved -> lastVictim = OptionalLong.of(saved.video()));
    }
}
