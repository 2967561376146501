package dev.matinee.harness.sizing;

import dev.matinee.harness.study.MeanEstimate;

/**
 * The figures of one cache at one capacity. The components' names are JSON fields.
 *
 * @param warmUpRatio the share of the requests that came while the cache was filling for the first time
 * @param exact whether the figures are those of a replay of the whole trace, and not estimates
 * @param hitRatioError half the width of an estimate's 95% confidence interval or of its bounds, and zero if it is
 *     exact
 */
public record CurvePoint(
        long capacityBytes,
        long misses,
        double hitRatio,
        double byteHitRatio,
        double warmUpRatio,
        boolean exact,
        double hitRatioError,
        double byteHitRatioError) {
    static CurvePoint exact(long capacityBytes, long misses, long missedBytes, TraceFootprint trace) {
        return new CurvePoint(
                capacityBytes,
                misses,
                (double) (trace.requests() - misses) / trace.requests(),
                (double) (trace.bytes() - missedBytes) / trace.bytes(),
                trace.shareBeforeFull(capacityBytes),
                true,
                0,
                0);
    }

    /** Returns the middle of a lower and an upper bound on the hits, which is exact if they are equal. */
    static CurvePoint between(CurvePoint least, CurvePoint most) {
        return new CurvePoint(
                least.capacityBytes,
                (least.misses + most.misses) / 2,
                (least.hitRatio + most.hitRatio) / 2,
                (least.byteHitRatio + most.byteHitRatio) / 2,
                least.warmUpRatio,
                least.equals(most),
                (most.hitRatio - least.hitRatio) / 2,
                (most.byteHitRatio - least.byteHitRatio) / 2);
    }

    static CurvePoint estimated(
            long capacityBytes, MeanEstimate misses, MeanEstimate missedBytes, TraceFootprint trace) {
        return new CurvePoint(
                capacityBytes,
                Math.min(trace.requests(), Math.round(misses.mean())),
                Math.max(0, 1 - misses.mean() / (double) trace.requests()),
                Math.max(0, 1 - missedBytes.mean() / (double) trace.bytes()),
                trace.shareBeforeFull(capacityBytes),
                false,
                misses.ci95() / (double) trace.requests(),
                missedBytes.ci95() / (double) trace.bytes());
    }
}
