package dev.matinee.harness.player;

/** An exponentially weighted mean, in which a sample loses half its weight for each half-life of later weight. */
final class DecayingMean {
    private static final double LOG_OF_HALF = StrictMath.log(0.5);

    private final double halfLifeMicros;
    private double weightedSum;

    /** The share of the weight that samples have, which is 1 - 0.5^(total weight / half-life). */
    private double sampledShare;

    DecayingMean(long halfLifeMicros) {
        this.halfLifeMicros = (double) halfLifeMicros;
    }

    void add(double sample, long weightMicros) {
        double share = -StrictMath.expm1(LOG_OF_HALF * (double) weightMicros / halfLifeMicros);
        weightedSum += share * (sample - weightedSum);
        sampledShare += share * (1 - sampledShare);
    }

    /** Returns the mean. There must have been a sample with some weight. */
    double value() {
        return weightedSum / sampledShare;
    }
}
