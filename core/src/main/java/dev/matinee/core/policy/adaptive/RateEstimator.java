package dev.matinee.core.policy.adaptive;

import dev.matinee.core.store.StoreEntry;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Predicts how often a video will be used, as a weighted sum of the counts in its {@link RequestHistory}, and learns
 * the weights from the uses that follow.
 *
 * <p>This is a self-exciting point process (Hawkes, "Spectra of Some Self-Exciting and Mutually Exciting Point
 * Processes"), fitted by expectation-maximisation as the requests come. Each use is credited to the counts in
 * proportion to their parts of the prediction. A count's weight is its credit divided by its exposure, which is how
 * many uses it would have predicted, for all videos together, with a weight of 1. If popularity is steady, the long
 * spans get all the weight, and the prediction is a frequency. If it changes, shorter spans take over.
 */
final class RateEstimator {
    /** What the estimator knows about the count with this index. */
    record SavedWeight(int count, double total, double credit, double exposure) implements StoreEntry {}

    /** Credit and exposure fade over this many requests, which is how fast the weights can change. */
    private static final double LEARNING_SPAN = 500;
    /** The weight of a count about which nothing is known. It also keeps any weight from sticking at zero. */
    private static final double PRIOR_WEIGHT = 0.05;
    /**
     * The credit for a peer's use, where a request of the proxy's own client gets 1. A video has such uses only while
     * it is held, and each saves less. With full credit, the videos that happened to come first could hardly be
     * displaced.
     */
    private static final double PEER_USE_CREDIT = 0.3;
    /** By count, the share that fades with each request. */
    private static final double[] FADING = IntStream.range(0, RequestHistory.COUNTS)
            .mapToDouble(count -> -StrictMath.expm1(-1 / RequestHistory.spanOf(count)))
            .toArray();

    /** By count, its sum over all the videos that are remembered. */
    private final double[] totals = new double[RequestHistory.COUNTS];

    private final double[] credits = new double[RequestHistory.COUNTS];
    private final double[] exposures = new double[RequestHistory.COUNTS];
    /** By count, the uses for each request that one unit of it predicts over the present horizon. */
    private final double[] factors = new double[RequestHistory.COUNTS];

    RateEstimator() {
        Arrays.fill(credits, PRIOR_WEIGHT);
        Arrays.fill(exposures, 1);
    }

    /**
     * Lets the time of one request pass.
     *
     * @param horizon how many requests ahead to predict. A burst that will be over much sooner counts for little.
     */
    void advance(int horizon) {
        for (int count = 0; count < RequestHistory.COUNTS; count++) {
            double faded = totals[count] * FADING[count];
            totals[count] -= faded;
            exposures[count] += faded + (1 - exposures[count]) / LEARNING_SPAN;
            credits[count] += (PRIOR_WEIGHT - credits[count]) / LEARNING_SPAN;
        }
        setHorizon(horizon);
    }

    void setHorizon(int horizon) {
        for (int count = 0; count < RequestHistory.COUNTS; count++) {
            factors[count] = credits[count] / (exposures[count] * (RequestHistory.spanOf(count) + horizon));
        }
    }

    /** Learns from a use of a video that had these counts just before. */
    void learn(RequestHistory.Use use, double[] counts) {
        double predicted = 0;
        for (int count = 0; count < RequestHistory.COUNTS; count++) {
            predicted += partOf(count, counts);
        }
        double credit = use == RequestHistory.Use.BY_PEER ? PEER_USE_CREDIT : 1;
        for (int count = 0; predicted > 0 && count < RequestHistory.COUNTS; count++) {
            credits[count] += credit * partOf(count, counts) / predicted;
        }
        for (int span = 0; span < RequestHistory.SPANS; span++) {
            totals[use.firstCount + span]++;
        }
    }

    private double partOf(int count, double[] counts) {
        return credits[count] / exposures[count] * counts[count] * FADING[count];
    }

    /** Leaves out a video with these counts, whose further uses the store will not recognise. */
    void forget(double[] counts) {
        Arrays.setAll(totals, count -> Math.max(0, totals[count] - counts[count]));
    }

    /** Returns the uses that are expected of a video with these counts, for each request that the store gets. */
    double rateOf(double[] counts) {
        double rate = 0;
        for (int count = 0; count < RequestHistory.COUNTS; count++) {
            rate += factors[count] * counts[count];
        }
        return rate;
    }

    void saveTo(List<StoreEntry> entries) {
        IntStream.range(0, RequestHistory.COUNTS)
                .forEach(count -> entries.add(new SavedWeight(count, totals[count], credits[count], exposures[count])));
    }

    void restore(List<StoreEntry> entries) {
        for (SavedWeight saved : StoreEntry.select(entries, SavedWeight.class)) {
            totals[saved.count()] = saved.total();
            credits[saved.count()] = saved.credit();
            exposures[saved.count()] = saved.exposure();
        }
    }
}
