package dev.matinee.core.policy.segment;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.policy.classic.VideoHeap;
import dev.matinee.core.store.Access;
import dev.matinee.core.store.StoreContext;
import dev.matinee.core.store.StoreEntry;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;

/**
 * Perfect LFU over segments: keeps the segments that have been played most often. It also counts plays of segments that
 * it does not hold, and admits a segment only if it has more plays than its victim. With steady popularity, the
 * contents converge to the best static choice.
 *
 * <p>Every viewer starts at the beginning, so a video's play count falls only at positions where a viewer stopped. The
 * segments between two such positions form a range with one count, and the store works on ranges instead of single
 * segments.
 */
final class SegmentLfuStore extends SegmentStore {
    /** The saved number of viewers who stopped at one position of a video. */
    record StopCount(long video, long stopByte, long viewers) implements StoreEntry {}

    private final Long2ObjectMap<PlayCounts> plays = new Long2ObjectOpenHashMap<>();

    /** The cached videos, ordered by the play count at the end of their prefix, which is where eviction happens. */
    private final VideoHeap byLastRangePlays = new VideoHeap();

    SegmentLfuStore(Segmentation segmentation, StoreContext context) {
        super(segmentation, context, context.capacityBytes());
        storage.addTruncationListener(remaining -> updatePriority(remaining.video()));
    }

    @Override
    public long request(Access access) {
        long video = access.video().id();
        long served = storedBytesFor(access);
        long end = segmentation.endOf(access);
        plays.computeIfAbsent(video, unused -> new PlayCounts()).recordViewers(end, 1);
        byLastRangePlays.remove(video);
        boolean growing = true;
        while (growing && bytesOf(video) < end) {
            growing = admitNextRange(video);
        }
        updatePriority(video);
        return served;
    }

    /**
     * Extends the video's prefix by one range, evicting ranges with fewer plays. Returns whether the whole range was
     * admitted.
     */
    private boolean admitNextRange(long video) {
        PlayCounts counts = plays.get(video);
        long end = counts.nextRangeEnd();
        while (storage.shortfall(video, end) > 0
                && !byLastRangePlays.isEmpty()
                && byLastRangePlays.lowestPriority() < counts.nextRangePlays()) {
            long victim = byLastRangePlays.lowest();
            storage.evict(
                    victim, storage.shortfall(video, end), plays.get(victim).lastRangeStart());
        }
        storage.extend(video, end);
        counts.setHeldBytes(bytesOf(video));
        return bytesOf(video) == end;
    }

    private void updatePriority(long video) {
        PlayCounts counts = plays.get(video);
        counts.setHeldBytes(bytesOf(video));
        if (bytesOf(video) == 0) {
            byLastRangePlays.remove(video);
        } else {
            byLastRangePlays.put(video, counts.lastRangePlays());
        }
    }

    @Override
    void saveHistory(List<StoreEntry> entries) {
        byLastRangePlays.saveTo(entries);
        for (long video : plays.keySet().longStream().sorted().toArray()) {
            plays.get(video)
                    .viewersByStop
                    .forEach((stopByte, viewers) -> entries.add(new StopCount(video, stopByte, viewers)));
        }
    }

    @Override
    void restoreHistory(List<StoreEntry> entries) {
        byLastRangePlays.restore(entries);
        for (StopCount saved : StoreEntry.select(entries, StopCount.class)) {
            plays.computeIfAbsent(saved.video(), unused -> new PlayCounts())
                    .recordViewers(saved.stopByte(), saved.viewers());
        }
        holdings().forEach(held -> plays.get(held.video()).setHeldBytes(held.bytes()));
    }

    /**
     * The play counts of one video. The last range is the one in which the cached prefix ends, and the next range is
     * the one that would extend the prefix.
     */
    private static final class PlayCounts {
        /** For each position at which viewers have stopped, how many stopped there. */
        private final NavigableMap<Long, Long> viewersByStop = new TreeMap<>();

        private long heldBytes;

        /** The number of viewers who played at least {@code heldBytes}. */
        private double lastRangePlays;

        void recordViewers(long stopByte, long viewers) {
            viewersByStop.merge(stopByte, viewers, Long::sum);
            lastRangePlays += stopByte >= heldBytes ? (double) viewers : 0;
        }

        /**
         * Moves the end of the prefix, and corrects the count by the viewers who stopped between the old end and the
         * new one.
         */
        void setHeldBytes(long bytes) {
            for (long viewers : viewersByStop
                    .subMap(Math.min(bytes, heldBytes), Math.max(bytes, heldBytes))
                    .values()) {
                lastRangePlays += (double) (bytes < heldBytes ? viewers : -viewers);
            }
            heldBytes = bytes;
        }

        double lastRangePlays() {
            return lastRangePlays;
        }

        double nextRangePlays() {
            return lastRangePlays - viewersByStop.getOrDefault(heldBytes, 0L);
        }

        long lastRangeStart() {
            return Objects.requireNonNullElse(viewersByStop.lowerKey(heldBytes), 0L);
        }

        long nextRangeEnd() {
            return requireNonNull(viewersByStop.higherKey(heldBytes));
        }
    }
}
