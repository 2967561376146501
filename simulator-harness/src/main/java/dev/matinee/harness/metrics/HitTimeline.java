package dev.matinee.harness.metrics;

import java.util.ArrayList;
import java.util.List;

/** Hits through time, in slices of consecutive requests. Two runs of one workload have the same slices. */
final class HitTimeline {
    private static final int SLICE_REQUESTS = 200;

    /** A dip is over once the shortfall stays within this, or a quarter of its depth, for three slices. */
    private static final double NOISE = 0.02;

    private static final int SLICES_TO_END = 3;

    /** The largest shortfall in hit ratio, and how long after the fault it was made up. */
    record Dip(double depth, long lengthMicros) {}

    private static final class Slice {
        private int requests;
        private int hits;
        private long lastMicros;
    }

    private final List<Slice> slices = new ArrayList<>();

    void add(long requestId, long askedMicros, boolean hit) {
        int place = (int) ((requestId - 1) / SLICE_REQUESTS);
        while (slices.size() <= place) {
            slices.add(new Slice());
        }
        Slice slice = slices.get(place);
        slice.requests++;
        slice.hits += hit ? 1 : 0;
        slice.lastMicros = Math.max(slice.lastMicros, askedMicros);
    }

    /** Follows the first dip after the fault. Later shortfalls, once it is over, are noise or another fault's. */
    Dip dipBelow(HitTimeline calm, long fromMicros, long untilMicros) {
        double depth = 0;
        long endMicros = fromMicros;
        int quietSlices = 0;
        for (int i = 0; i < Math.min(slices.size(), calm.slices.size()); i++) {
            Slice slice = slices.get(i);
            if (slice.lastMicros < fromMicros) {
                continue;
            }
            double shortfall =
                    (double) (calm.slices.get(i).hits - slice.hits) / Math.max(SLICE_REQUESTS, slice.requests);
            depth = Math.max(depth, shortfall);
            boolean dipping = shortfall > Math.max(NOISE, depth / 4);
            quietSlices = dipping ? 0 : quietSlices + 1;
            endMicros = dipping ? Math.min(slice.lastMicros, untilMicros) : endMicros;
            if (slice.lastMicros >= untilMicros || (quietSlices >= SLICES_TO_END && endMicros > fromMicros)) {
                break;
            }
        }
        return new Dip(depth, endMicros - fromMicros);
    }
}
