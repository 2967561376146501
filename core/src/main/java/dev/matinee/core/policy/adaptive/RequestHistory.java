package dev.matinee.core.policy.adaptive;

import java.util.List;
import java.util.stream.IntStream;

/**
 * How often one video has been used, counted over several spans of time. In each count, a use fades exponentially with
 * its age. Time is measured in the store's own requests, so the spans suit a busy store as well as a quiet one.
 */
final class RequestHistory {
    /** The kinds of use, which are counted apart because they say different things about the future. */
    enum Use {
        /** A request from the proxy's own client, for a video that the store does not remember. */
        FIRST_REQUEST(0),
        LATER_REQUEST(SPANS),
        /** A request from a peer or its client. */
        BY_PEER(2 * SPANS);

        /** The index of the count of this use over the shortest span. Those over the longer spans follow it. */
        final int firstCount;

        Use(int firstCount) {
            this.firstCount = firstCount;
        }
    }

    /** The shortest span is 8 requests, and each further one is four times as long as the one before. */
    static final int SPANS = 10;
    /** There is one count for each kind of use and each span. */
    static final int COUNTS = SPANS * Use.values().length;

    private static final double SHORTEST_SPAN = 8;

    private final float[] counts = new float[COUNTS];
    /** The time up to which the counts have faded. */
    private long countedAt;

    RequestHistory(long now) {
        this.countedAt = now;
    }

    RequestHistory(long countedAt, List<Long> saved) {
        this.countedAt = countedAt;
        for (int count = 0; count < COUNTS; count++) {
            counts[count] = Float.intBitsToFloat((int) (saved.get(count / 2) >>> (count % 2 * Integer.SIZE)));
        }
    }

    /** Returns the age at which a use has faded to 1/e, in the count with this index. */
    static double spanOf(int count) {
        return SHORTEST_SPAN * (1L << (2 * (count % SPANS)));
    }

    /** Writes the counts, as they stand at this time, into an array of {@link #COUNTS} places. */
    void readAt(long now, double[] into) {
        // Each span is a quarter of the next, so what is left in it is the fourth power of what is left in that.
        double left = StrictMath.exp((double) (countedAt - now) / spanOf(SPANS - 1));
        for (int span = SPANS - 1; span >= 0; span--) {
            for (int count = span; count < COUNTS; count += SPANS) {
                into[count] = counts[count] * left;
            }
            left = left < 1e-30 ? 0 : left * left * left * left;
        }
    }

    /** Adds a use to the counts that {@link #readAt} has just returned for this time. */
    void add(Use use, long now, double[] present) {
        for (int count = 0; count < COUNTS; count++) {
            counts[count] = (float) (present[count] + (count - count % SPANS == use.firstCount ? 1 : 0));
        }
        countedAt = now;
    }

    long countedAt() {
        return countedAt;
    }

    /** Returns the bits of the counts, two to a number, which keeps a page of saved videos within one message. */
    List<Long> counts() {
        return List.copyOf(IntStream.range(0, COUNTS / 2)
                .mapToObj(pair -> bitsOf(2 * pair) | (bitsOf(2 * pair + 1) << Integer.SIZE))
                .toList());
    }

    private long bitsOf(int count) {
        return Integer.toUnsignedLong(Float.floatToIntBits(counts[count]));
    }
}
