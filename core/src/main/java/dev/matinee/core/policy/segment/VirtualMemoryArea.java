package dev.matinee.core.policy.segment;

import dev.matinee.core.measure.Gauge;
import dev.matinee.core.measure.Meters;
import dev.matinee.core.store.Access;
import dev.matinee.core.store.StoreEntry;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;

/**
 * The virtual memory of Lee and Park: the area in which a {@link VirtualStore} buffers missed segments until another
 * viewer uses them. It has nothing to do with an operating system's virtual memory.
 *
 * <p>The area holds at most one range of segments for each video. When it is full, it drops segments from the end of
 * the range with the largest request distance, which is the paper's |last request + mean interval - now|.
 */
final class VirtualMemoryArea {
    static final Gauge BYTES = new Gauge("memory_bytes");

    /**
     * The missed segments that are buffered from one viewer's stream.
     *
     * @param fromByte where the viewer's misses start
     * @param keptToByte the end of the segments that are buffered
     * @param expectedMicros when the next request is expected: the last request plus the mean interval between requests
     * @param expiryMicros the time after which the range is dropped if nobody has used it
     */
    record BufferedRange(Access viewer, long fromByte, long keptToByte, long expectedMicros, long expiryMicros)
            implements StoreEntry {
        long video() {
            return viewer.video().id();
        }

        long bytes() {
            return keptToByte - fromByte;
        }

        long requestDistance(long nowMicros) {
            return Math.abs(expectedMicros - nowMicros);
        }

        /**
         * Returns the position up to which this range serves a follower. If the gap to the leader fits in the range,
         * the range acts as a sliding buffer, and the follower gets everything that the leader fetches. Otherwise it
         * gets only the buffered segments.
         */
        long reachOf(Access follower) {
            return follower.bytesBehind(viewer) <= bytes() ? Math.max(keptToByte, viewer.wantedBytes()) : keptToByte;
        }
    }

    private final Segmentation segmentation;
    private final Meters meters;
    private final long capacityBytes;
    private final Long2ObjectMap<BufferedRange> byVideo = new Long2ObjectOpenHashMap<>();
    private final NavigableSet<BufferedRange> byExpectedTime = new TreeSet<>(
            Comparator.comparingLong(BufferedRange::expectedMicros).thenComparingLong(BufferedRange::video));
    private final NavigableSet<BufferedRange> byExpiry = new TreeSet<>(
            Comparator.comparingLong(BufferedRange::expiryMicros).thenComparingLong(BufferedRange::video));
    private final IntervalReservations reservations = new IntervalReservations();
    private long bufferedBytes;

    VirtualMemoryArea(Segmentation segmentation, Meters meters, long capacityBytes) {
        this.segmentation = segmentation;
        this.meters = meters;
        this.capacityBytes = capacityBytes;
    }

    /** Drops whatever has expired, and then removes and returns the video's range, if there is one. */
    Optional<BufferedRange> take(long video, long nowMicros) {
        reservations.advanceTo(nowMicros);
        while (!byExpiry.isEmpty() && byExpiry.first().expiryMicros() < nowMicros) {
            remove(byExpiry.first());
        }
        Optional<BufferedRange> range = Optional.ofNullable(byVideo.get(video));
        range.ifPresent(this::remove);
        return range;
    }

    /**
     * Reserves space for the gap behind the leader of a range that was taken. It is for a follower whose segments are
     * not promoted to storage, and lasts until the follower has played up to {@code endByte}.
     */
    void reserveGap(BufferedRange range, Access follower, long endByte) {
        reservations.reserve(follower.bytesBehind(range.viewer()), follower, endByte);
    }

    /**
     * Adds a range, and then shortens ranges until the area is within its capacity. The new range may be among them.
     */
    void add(BufferedRange range) {
        put(range);
        long nowMicros = range.viewer().atMicros();
        while (excessBytes() > 0) {
            // The largest request distance is at one of the two ends of this order.
            BufferedRange early = byExpectedTime.first();
            BufferedRange late = byExpectedTime.last();
            shorten(early.requestDistance(nowMicros) >= late.requestDistance(nowMicros) ? early : late);
        }
        setGauge();
    }

    void saveTo(List<StoreEntry> entries) {
        entries.addAll(byExpiry);
        reservations.saveTo(entries);
    }

    void restore(List<StoreEntry> entries) {
        StoreEntry.select(entries, BufferedRange.class).forEach(this::put);
        reservations.restore(entries);
        setGauge();
    }

    private void setGauge() {
        meters.level(BYTES, bufferedBytes + reservations.bytes(), capacityBytes);
    }

    private long excessBytes() {
        return bufferedBytes + reservations.bytes() - capacityBytes;
    }

    private void shorten(BufferedRange range) {
        long keptToByte = segmentation.floor(range.keptToByte() - excessBytes());
        remove(range);
        put(new BufferedRange(
                range.viewer(), range.fromByte(), keptToByte, range.expectedMicros(), range.expiryMicros()));
    }

    private void put(BufferedRange range) {
        if (range.bytes() > 0) {
            byVideo.put(range.video(), range);
            byExpectedTime.add(range);
            byExpiry.add(range);
            bufferedBytes += range.bytes();
        }
    }

    private void remove(BufferedRange range) {
        byVideo.remove(range.video());
        byExpectedTime.remove(range);
        byExpiry.remove(range);
        bufferedBytes -= range.bytes();
    }
}
