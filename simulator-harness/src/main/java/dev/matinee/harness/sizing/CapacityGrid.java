package dev.matinee.harness.sizing;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import java.util.stream.LongStream;

/** Chooses the capacities at which a curve is computed. */
final class CapacityGrid {
    /**
     * Every capacity with at most three significant digits, in ascending order. The pass over the trace counts hits at
     * all of them, because which ones are of interest is known only once it has ended.
     */
    private static final long[] ROUND = LongStream.iterate(1, scale -> scale <= 1e15, scale -> 10 * scale)
            .flatMap(scale -> LongStream.range(scale == 1 ? 1 : 100, 1000).map(digits -> digits * scale))
            .toArray();

    private CapacityGrid() {}

    static LongStream round() {
        return Arrays.stream(ROUND);
    }

    /**
     * Returns round capacities that rise by equal factors, up to one that holds the whole trace. They start at a
     * thousandth of that. They start at the largest video if that is larger, but no later than at a hundredth, since a
     * curve must have some width. There are fewer than asked for only if there are no more round numbers in that range.
     */
    static long[] spread(TraceFootprint trace, int count) {
        double top = (double) trace.distinctBytes();
        double bottom = Math.max(1, Math.max(top / 1000, Math.min((double) trace.largestBytes(), top / 100)));
        LongArrayList capacities = new LongArrayList();
        int below = ROUND.length;
        for (int step = 0; step < count && below > 0; step++) {
            double wanted = top * StrictMath.pow(bottom / top, step / Math.max(1, count - 1.0));
            int found = Arrays.binarySearch(ROUND, Math.round(wanted));
            below = Math.min(below - 1, found >= 0 ? found : -found - 1);
            capacities.add(ROUND[below]);
        }
        return capacities.longStream().sorted().toArray();
    }

    /** Returns up to this many capacities that are evenly spaced between the two, and are neither. */
    static long[] between(long low, long high, int count) {
        long step = Math.max(1, (high - low + count) / (count + 1));
        return LongStream.iterate(low + step, capacity -> capacity < high, capacity -> capacity + step)
                .toArray();
    }
}
