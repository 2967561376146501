package dev.matinee.harness.chaos;

import dev.matinee.core.RunFailedException;
import dev.matinee.core.measure.Metrics;
import dev.matinee.core.random.RandomStreams;
import dev.matinee.harness.engine.RunDriver;
import dev.matinee.harness.engine.RunSummary;
import dev.matinee.harness.metrics.RunListener;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.harness.trace.TraceCache;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.DoubleConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * Runs the {@link ChaosCase} of each seed in a range, on all cores, and shrinks the first few that fail. A seed fails
 * if its run breaks an invariant, fails the audit, throws, or gives different metrics when it is repeated.
 */
public final class ChaosRunner {
    /** One seed in this many is run twice, to detect nondeterminism. */
    private static final int DETERMINISM_CHECK_EVERY = 16;

    /** About one seed in this many has no faults. */
    private static final int FAULTLESS_EVERY = 6;

    /** Shrinking takes dozens of runs, and a bug that fails every seed needs no more examples than this. */
    private static final int MAX_SHRUNK = 5;

    /**
     * A seed that failed.
     *
     * @param scenario the text of a shrunk scenario that also fails. Only the first few failures have one.
     */
    public record Failure(long seed, String cause, Optional<String> scenario) {}

    /**
     * The result of all the seeds.
     *
     * @param seeds how many seeds were run
     * @param failures the failed seeds, in ascending order
     * @param recoveries how often each recovery mechanism ran, summed over the seeds
     */
    public record Report(long seeds, List<Failure> failures, SortedMap<String, Long> recoveries) {}

    private final ScenarioSource base;
    private final boolean planned;
    private final UnaryOperator<Scenario> scenarioTransform;

    public ChaosRunner(ScenarioSource base) {
        this(base, true, UnaryOperator.identity());
    }

    /** Returns a runner that gives each seed the case that it has in the first release. */
    public ChaosRunner withoutPlannedChanges() {
        return new ChaosRunner(base, false, scenarioTransform);
    }

    /** For tests, which inject a bug by transforming each scenario before it is run. */
    ChaosRunner(ScenarioSource base, UnaryOperator<Scenario> scenarioTransform) {
        this(base, true, scenarioTransform);
    }

    private ChaosRunner(ScenarioSource base, boolean planned, UnaryOperator<Scenario> scenarioTransform) {
        this.base = base;
        this.planned = planned;
        this.scenarioTransform = scenarioTransform;
    }

    /** Runs the seeds from the first to the last, inclusive, and reports the share that is done to {@code progress}. */
    public Report run(long firstSeed, long lastSeed, DoubleConsumer progress) {
        // Read one case first, so that bad settings are reported once, before the parallel runs begin.
        read(ChaosCase.of(base, firstSeed, planned));
        long seeds = lastSeed - firstSeed + 1;
        Tally tally = new Tally(seeds, progress);
        LongStream.rangeClosed(firstSeed, lastSeed).parallel().forEach(seed -> tally.add(seed, runSeed(seed)));
        List<Failure> failures = new ArrayList<>();
        tally.causes.forEach((seed, cause) -> failures.add(new Failure(
                seed, cause, failures.size() < MAX_SHRUNK ? Optional.of(shrunkScenarioText(seed)) : Optional.empty())));
        return new Report(seeds, failures, tally.recoveries);
    }

    Optional<String> failureOf(long seed) {
        return runSeed(seed).failure();
    }

    /** The outcome of one run of a case. */
    private record Trial(ChaosCase chaosCase, Optional<String> failure, Metrics metrics) {}

    /**
     * Runs a seed's case, and returns the last run. Half the seeds run it again with an aimed fault, and some of the
     * others run it without its faults instead.
     */
    private Trial runSeed(long seed) {
        ChaosCase drawn = ChaosCase.of(base, seed, planned);
        UniformRandomProvider random = new RandomStreams(seed).stream("chaos/aim");
        if (!planned || random.nextBoolean()) {
            boolean isFaultless = planned && random.nextInt(FAULTLESS_EVERY / 2) == 0;
            ChaosCase chosen = isFaultless ? drawn.withoutFaults().orElse(drawn) : drawn;
            return runTrial(chosen, read(chosen));
        }
        FaultAimer aimer = new FaultAimer(random);
        Scenario scenario = read(drawn);
        Trial first = runTrial(drawn, scenario, aimer);
        return first.failure().isPresent()
                ? first
                : aimer.aim(drawn, scenario.deployment())
                        .map(aimed -> runTrial(aimed, read(aimed)))
                        .orElse(first);
    }

    private Trial runTrial(ChaosCase chaosCase, Scenario scenario, RunListener... listeners) {
        try {
            RunSummary summary = RunDriver.runWithoutBaseline(scenario, listeners);
            boolean checkDeterminism = summary.seed() % DETERMINISM_CHECK_EVERY == 0;
            if (checkDeterminism
                    && !RunDriver.runWithoutBaseline(read(chaosCase))
                            .metrics()
                            .asMap()
                            .equals(summary.metrics().asMap())) {
                return new Trial(chaosCase, Optional.of("two runs of one seed differ"), summary.metrics());
            }
            return new Trial(chaosCase, summary.failures().stream().findFirst(), summary.metrics());
        } catch (RunFailedException e) {
            return new Trial(chaosCase, Optional.of(String.valueOf(e.getMessage())), new Metrics());
        } catch (RuntimeException e) {
            return new Trial(chaosCase, Optional.of("a server threw " + e), new Metrics());
        }
    }

    private Scenario read(ChaosCase chaosCase) {
        return scenarioTransform.apply(Scenario.read(chaosCase.settings(), new TraceCache(note -> {}), note -> {}));
    }

    private String shrunkScenarioText(long seed) {
        return CaseShrinker.shrink(
                        runSeed(seed).chaosCase(),
                        chaosCase ->
                                runTrial(chaosCase, read(chaosCase)).failure().isPresent())
                .settings()
                .render();
    }

    /** Collects the results of trials from several threads. */
    private static final class Tally {
        private final SortedMap<Long, String> causes = new TreeMap<>();
        private final SortedMap<String, Long> recoveries = new TreeMap<>();
        private final long seeds;
        private final DoubleConsumer progress;
        private long done;

        Tally(long seeds, DoubleConsumer progress) {
            this.seeds = seeds;
            this.progress = progress;
        }

        synchronized void add(long seed, Trial trial) {
            trial.failure().ifPresent(cause -> causes.put(seed, cause));
            trial.metrics().asMap().forEach((name, count) -> {
                if (name.startsWith("recoveries.")) {
                    recoveries.merge(name.substring(name.indexOf('.') + 1), count.longValue(), Long::sum);
                }
            });
            progress.accept((double) ++done / seeds);
        }
    }
}
