package dev.matinee.harness.engine;

import dev.matinee.core.measure.Metrics;
import dev.matinee.harness.metrics.Failover;
import dev.matinee.harness.metrics.Recorder;
import dev.matinee.harness.scenario.Scenario;
import java.util.ArrayList;
import java.util.List;

/**
 * What one run measured.
 *
 * @param wire what the JVMs of a live run sent. Unlike the metrics, it differs from one run to the next.
 * @param failures the expectations that failed, and the first few invariants broken
 */
public record Result(
        long seed, String digest, Metrics metrics, Metrics wire, List<Failover> failovers, List<String> failures) {
    public static Result of(Scenario scenario, Recorder recorder, Metrics wire, List<Failover> failovers) {
        Metrics metrics = recorder.metrics();
        List<String> failures = new ArrayList<>();
        recorder.violations().firstFew().forEach(violation -> failures.add("invariant broken " + violation));
        scenario.expectations()
                .forEach(expectation -> expectation.failure(metrics).ifPresent(failures::add));
        return new Result(scenario.streams().seed(), recorder.digest().hex(), metrics, wire, failovers, failures);
    }
}
