package dev.matinee.core.hierarchy;

import dev.matinee.core.settings.Micros;
import java.util.Arrays;

/**
 * Estimates each video's share of the requests, for the planner. The estimate starts as the forecast, and is replaced
 * by the observed shares when the request counts contradict it. This is our addition to the paper, for
 * {@code hierarchy.rule = replan}.
 *
 * <p>Counts are noisy, and following the noise would move copies for no gain. So the shares change only when a
 * chi-square test rejects them by a wide margin.
 */
public final class PopularityEstimator {
    /**
     * How many standard deviations the statistic must be above its mean. Random variation almost never gets that far.
     */
    private static final double MARGIN_DEVIATIONS = 5;

    /** Counts decay, so that a shift in popularity or a flash crowd is noticed, and later forgotten. */
    private static final long HALF_LIFE_MICROS = 3 * Micros.HOUR;

    private final double[] counts;
    private double[] shares;

    public PopularityEstimator(double[] forecastShares) {
        this.shares = forecastShares.clone();
        this.counts = new double[shares.length];
    }

    public void observe(int rank, double requests) {
        counts[rank] += requests;
    }

    /**
     * Tests the shares against the counts, replaces the shares if the test rejects them, and then ages the counts.
     *
     * @param sinceLastMicros the time since the previous review
     * @return whether the shares have changed
     */
    public boolean review(long sinceLastMicros) {
        double total = Arrays.stream(counts).sum();
        // With n videos, the statistic has a mean of about n and a variance of about 2n.
        boolean rejected = chiSquare(total) > counts.length + MARGIN_DEVIATIONS * Math.sqrt(2.0 * counts.length);
        if (rejected) {
            // Add-one smoothing, so that a video that nobody has requested yet keeps a share above zero.
            shares = Arrays.stream(counts)
                    .map(count -> (count + 1) / (total + counts.length))
                    .toArray();
        }
        double decay = StrictMath.pow(0.5, (double) sinceLastMicros / HALF_LIFE_MICROS);
        Arrays.setAll(counts, rank -> counts[rank] * decay);
        return rejected;
    }

    private double chiSquare(double total) {
        double sum = 0;
        for (int rank = 0; rank < counts.length; rank++) {
            double expected = total * shares[rank];
            // The divisor is at least 1, so that a single request for a rare video cannot reject the shares.
            sum += (counts[rank] - expected) * (counts[rank] - expected) / Math.max(1, expected);
        }
        return sum;
    }

    /** Returns each video's estimated share of the requests, by rank. */
    public double[] shares() {
        return shares.clone();
    }

    /** Returns the video's count of requests, as far as it has not decayed. */
    public double countOf(int rank) {
        return counts[rank];
    }

    /** Takes over another estimator's count and share for one video. */
    public void restore(int rank, double count, double share) {
        counts[rank] = count;
        shares[rank] = share;
    }
}
