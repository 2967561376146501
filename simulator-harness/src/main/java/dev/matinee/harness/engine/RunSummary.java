package dev.matinee.harness.engine;

import dev.matinee.core.measure.Metrics;
import dev.matinee.harness.metrics.FailoverSummary;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.scenario.Scenario;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * The result of one run.
 *
 * @param digest the {@code RunFingerprint} of all outcomes, in hexadecimal
 * @param wire what the JVMs of a live run sent. Unlike the metrics, it differs from one run to the next.
 * @param failovers what each fault cost, in the order of the script
 * @param failures descriptions of the first few invariant violations, and of the expectations that failed
 * @param unheldHitShare the share of the hit bytes that no cache held, because a video had grown since it was cached
 */
public record RunSummary(
        long seed,
        String digest,
        Metrics metrics,
        Metrics wire,
        List<FailoverSummary> failovers,
        List<String> failures,
        double unheldHitShare) {
    /** Below this share, growing sizes are not worth a warning. */
    public static final double MIN_UNHELD_SHARE_TO_NOTE = 0.01;

    public static RunSummary of(
            Scenario scenario, RunRecorder recorder, Metrics wire, List<FailoverSummary> failovers) {
        Metrics metrics = recorder.metrics();
        List<String> failures = new ArrayList<>();
        recorder.violations().firstFew().forEach(violation -> failures.add("invariant broken " + violation));
        scenario.expectations()
                .forEach(expectation -> expectation.failure(metrics).ifPresent(failures::add));
        return new RunSummary(
                scenario.streams().seed(),
                recorder.fingerprint().hex(),
                metrics,
                wire,
                failovers,
                failures,
                (double) recorder.unheldBytes().total() / (double) Math.max(1, recorder.cachedBytes()));
    }

    /** Returns a warning if, in any of these runs, over 1% of the hit bytes were never in a cache. */
    public static Optional<String> noteOnGrowingSizes(List<RunSummary> runs) {
        DoubleSummaryStatistics shares =
                runs.stream().mapToDouble(RunSummary::unheldHitShare).summaryStatistics();
        if (shares.getMax() <= MIN_UNHELD_SHARE_TO_NOTE) {
            return Optional.empty();
        }
        String least = String.format(Locale.ROOT, "%.2f%%", 100 * shares.getMin());
        String most = String.format(Locale.ROOT, "%.2f%%", 100 * shares.getMax());
        return Optional.of(
                "sizes grow in this trace, and " + (least.equals(most) ? most : "from " + least + " to " + most)
                        + " of the hit bytes were never held by any cache: a video was cached small, and "
                        + "then hit at a larger size. --size-change new-version makes such a request a miss");
    }
}
