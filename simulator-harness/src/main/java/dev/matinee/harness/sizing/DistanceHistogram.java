package dev.matinee.harness.sizing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Counts the requests, and their bytes, whose stack distance is within each of a list of capacities. */
final class DistanceHistogram {
    /** The index has at most two to this power entries for each doubling of the distance. */
    private static final int INDEX_BITS = 9;

    private final long[] capacities;

    /**
     * For each {@link #coarse} value of a distance, the first capacity that may be as large. Starting there saves most
     * steps of a binary search, which would otherwise take longer than computing the distance.
     */
    private final int[] firstByCoarse = new int[coarse(Long.MAX_VALUE) + 2];

    // By the least capacity at which they hit. The extra element counts the requests that hit at none.
    private final long[] requests;
    private final long[] bytes;

    /** Starts with no requests. The capacities must be positive, distinct and in ascending order. */
    DistanceHistogram(long[] capacities) {
        this.capacities = capacities;
        this.requests = new long[capacities.length + 1];
        this.bytes = new long[capacities.length + 1];
        Arrays.stream(capacities).forEach(capacity -> firstByCoarse[coarse(capacity) + 1]++);
        for (int i = 1; i < firstByCoarse.length; i++) {
            firstByCoarse[i] += firstByCoarse[i - 1];
        }
    }

    /** Returns a small number that never falls as the distance rises: the distance's length and its leading bits. */
    private static int coarse(long distance) {
        int dropped = Math.max(0, Long.SIZE - 1 - Long.numberOfLeadingZeros(distance) - INDEX_BITS);
        return (dropped << INDEX_BITS) + (int) (distance >>> dropped);
    }

    DistanceHistogram copy() {
        DistanceHistogram copy = new DistanceHistogram(capacities);
        System.arraycopy(requests, 0, copy.requests, 0, requests.length);
        System.arraycopy(bytes, 0, copy.bytes, 0, bytes.length);
        return copy;
    }

    void add(long distance, long wantedBytes) {
        int coarse = coarse(distance);
        int found = Arrays.binarySearch(capacities, firstByCoarse[coarse], firstByCoarse[coarse + 1], distance);
        int least = found >= 0 ? found : -found - 1;
        requests[least]++;
        bytes[least] += wantedBytes;
    }

    /** Returns the figures at every capacity, for a trace with these totals. */
    List<CurvePoint> points(TraceFootprint trace) {
        List<CurvePoint> points = new ArrayList<>();
        long hits = 0;
        long hitBytes = 0;
        for (int i = 0; i < capacities.length; i++) {
            hits += requests[i];
            hitBytes += bytes[i];
            points.add(CurvePoint.exact(capacities[i], trace.requests() - hits, trace.bytes() - hitBytes, trace));
        }
        return points;
    }
}
