package dev.matinee.core.policy.twophase;

import dev.matinee.core.store.StoreEntry;
import java.util.Arrays;
import java.util.List;

/**
 * Divides time into periods of four quarters. At the end of each quarter it records the threshold that predict mode
 * will use in the same quarter of the next period. At the end of each period it halves the request counts.
 *
 * <p>A store has no timers, so the schedule catches up at each request.
 */
final class AgingSchedule {
    record SavedSchedule(long quarter, List<Double> thresholds) implements StoreEntry {}

    private static final int QUARTERS = 4;

    private final long quarterMicros;
    private final PopularityCounts popularity;

    /**
     * For each quarter, the lowest frequency among cached videos when that quarter last ended; zero until it first
     * ends.
     */
    private final double[] thresholds = new double[QUARTERS];

    /** The current quarter, counted from time zero. */
    private long quarter;

    AgingSchedule(long periodMicros, PopularityCounts popularity) {
        this.quarterMicros = periodMicros / QUARTERS;
        this.popularity = popularity;
    }

    void advanceTo(long nowMicros) {
        long target = nowMicros / quarterMicros;
        // After a long time without requests, only the last period affects the thresholds. The periods before it are
        // aged in one step.
        long skipped = (target - quarter) / QUARTERS - 1;
        if (skipped > 0) {
            popularity.age(skipped);
            quarter += skipped * QUARTERS;
        }
        while (quarter < target) {
            thresholds[(int) (quarter % QUARTERS)] = popularity.minCachedFrequency();
            quarter++;
            if (quarter % QUARTERS == 0) {
                popularity.age(1);
            }
        }
    }

    /**
     * Returns the paper's F-threshold: the lowest frequency among cached videos at the end of this quarter of the
     * previous period.
     */
    double threshold() {
        return thresholds[(int) (quarter % QUARTERS)];
    }

    void saveTo(List<StoreEntry> entries) {
        entries.add(new SavedSchedule(
                quarter, List.copyOf(Arrays.stream(thresholds).boxed().toList())));
    }

    void restore(List<StoreEntry> entries) {
        for (SavedSchedule saved : StoreEntry.select(entries, SavedSchedule.class)) {
            quarter = saved.quarter();
            Arrays.setAll(thresholds, saved.thresholds()::get);
        }
    }
}
