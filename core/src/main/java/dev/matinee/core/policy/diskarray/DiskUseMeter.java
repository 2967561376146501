package dev.matinee.core.policy.diskarray;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.measure.Meters;
import dev.matinee.core.settings.Micros;
import dev.matinee.core.store.Access;
import dev.matinee.core.store.StoreEntry;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;

/**
 * Counts the bytes and the stream time that hits take from the disks. It counts as time passes, not when a stream
 * starts, so a stream contributes only what it has played so far.
 */
final class DiskUseMeter {
    record MeteredStream(Access hit) implements StoreEntry {}

    record CountedUntil(long micros) implements StoreEntry {}

    private final Meters meters;
    private final Queue<Access> byEndTime = new PriorityQueue<>(Comparator.comparingLong(Access::endMicros));

    /** The sum of the bit rates of the streams that are playing. */
    private long bitsPerSecond;

    private long countedUntilMicros;

    DiskUseMeter(Meters meters) {
        this.meters = meters;
    }

    void add(Access hit) {
        byEndTime.add(hit);
        bitsPerSecond += hit.video().bitsPerSecond();
    }

    void advanceTo(long nowMicros) {
        while (!byEndTime.isEmpty() && byEndTime.element().endMicros() <= nowMicros) {
            countUntil(byEndTime.element().endMicros());
            bitsPerSecond -= byEndTime.remove().video().bitsPerSecond();
        }
        countUntil(nowMicros);
    }

    private void countUntil(long untilMicros) {
        if (!byEndTime.isEmpty()) {
            long micros = untilMicros - countedUntilMicros;
            meters.count(DiskArrayPolicy.DISK_BYTES, Video.bytesIn(micros, bitsPerSecond));
            meters.count(
                    DiskArrayPolicy.STREAM_MILLIS, Math.round((double) micros * byEndTime.size() / Micros.MILLISECOND));
        }
        countedUntilMicros = untilMicros;
    }

    void saveTo(List<StoreEntry> entries) {
        entries.add(new CountedUntil(countedUntilMicros));
        byEndTime.stream()
                .sorted(Comparator.comparingLong(Access::endMicros))
                .forEachOrdered(hit -> entries.add(new MeteredStream(hit)));
    }

    void restore(List<StoreEntry> entries) {
        StoreEntry.select(entries, CountedUntil.class).forEach(saved -> countedUntilMicros = saved.micros());
        StoreEntry.select(entries, MeteredStream.class).forEach(saved -> add(saved.hit()));
    }
}
