package dev.matinee.core.policy.segment;

import dev.matinee.core.store.Access;
import dev.matinee.core.store.StoreEntry;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;

/**
 * Accounts for the space that holds the gaps between leaders and followers. A reservation cannot be evicted. It lasts
 * until the follower has played the data that it was made for.
 */
final class IntervalReservations {
    record Gap(long bytes, long untilMicros) implements StoreEntry {}

    private final Queue<Gap> byReleaseTime = new PriorityQueue<>(Comparator.comparingLong(Gap::untilMicros));
    private long bytes;

    /** Reserves {@code gapBytes} until the follower has played up to {@code endByte}. */
    void reserve(long gapBytes, Access follower, long endByte) {
        byReleaseTime.add(
                new Gap(gapBytes, follower.atMicros() + follower.video().microsOf(endByte)));
        bytes += gapBytes;
    }

    /** Releases the reservations that have ended by this time. */
    void advanceTo(long nowMicros) {
        while (!byReleaseTime.isEmpty() && byReleaseTime.element().untilMicros() <= nowMicros) {
            bytes -= byReleaseTime.remove().bytes();
        }
    }

    long bytes() {
        return bytes;
    }

    void saveTo(List<StoreEntry> entries) {
        byReleaseTime.stream()
                .sorted(Comparator.comparingLong(Gap::untilMicros).thenComparingLong(Gap::bytes))
                .forEachOrdered(entries::add);
    }

    void restore(List<StoreEntry> entries) {
        for (Gap gap : StoreEntry.select(entries, Gap.class)) {
            byReleaseTime.add(gap);
            bytes += gap.bytes();
        }
    }
}
