package dev.matinee.harness.library;

import dev.matinee.core.BadInputException;
import dev.matinee.core.settings.Suggestions;
import java.util.List;
import java.util.Map;

/**
 * The result of one run: one point of a sweep with one seed. {@code --json} prints the same settings, seed, digest and
 * metrics.
 *
 * @param settings the value of each swept key at this point; empty if there is no sweep
 * @param seed the seed of this run's random streams
 * @param digest a fingerprint of the run, in hexadecimal. The same scenario, seed and build give the same digest in
 *     virtual time.
 * @param metrics the metrics by name, with a dot between a group and its member
 * @param failures a message for each of the first few broken invariants and for each failed expectation; empty if the
 *     run passed
 * @param failovers what each fault cost, in order of time
 */
public record RunResult(
        Map<String, Object> settings,
        long seed,
        String digest,
        Map<String, Number> metrics,
        List<String> failures,
        List<Failover> failovers) {

    /** Creates the result of a run without faults. */
    public RunResult(
            Map<String, Object> settings,
            long seed,
            String digest,
            Map<String, Number> metrics,
            List<String> failures) {
        this(settings, seed, digest, metrics, failures, List.of());
    }

    /**
     * Returns the value of one metric.
     *
     * @throws BadInputException if the run has no metric of that name
     */
    public double metric(String name) {
        Number value = metrics.get(name);
        if (value == null) {
            throw new BadInputException(
                    "no metric is called '" + name + "'. " + Suggestions.suggest(name, metrics.keySet()));
        }
        return value.doubleValue();
    }
}
