package dev.matinee.harness.study;

import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Suggestions;
import dev.matinee.harness.engine.RunDriver;
import dev.matinee.harness.engine.RunSummary;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.harness.scenario.Sweep;
import dev.matinee.harness.trace.TraceCache;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/**
 * A scenario together with its sweep, its number of seeds and its claims. The constructor reads and validates the
 * scenario at every point, so a mistake in the last point is reported before the first one runs.
 */
public final class Study {
    public static final int MAX_REPEAT = 10_000;

    private final ScenarioSource source;
    private final Settings settings;
    private final TraceCache traces;
    private final Consumer<String> notes;
    private final List<Sweep.Point> points;
    /** The scenario of each point, with its first seed. */
    private final List<Scenario> firstScenarios;

    private final List<PaperClaim> claims;

    public Study(ScenarioSource source, TraceCache traces, Consumer<String> notes) {
        this.source = source;
        this.settings = source.resolve();
        this.traces = traces;
        this.notes = notes;
        this.points = Sweep.points(source);
        this.firstScenarios = points.stream()
                .map(point -> Scenario.read(point.source().resolve(), traces, notes))
                .toList();
        this.claims = settings.get("claims").asList().stream()
                .map(claim -> PaperClaim.read(claim, points))
                .toList();
        firstScenarios.forEach(RunDriver::checkExpectations);
        // The remaining calls discard their results. They are made here only to validate their keys.
        repeat();
        settings.get("report.charts").asList().forEach(this::requireMetric);
        settings.get("claims").asList().forEach(claim -> requireMetric(claim.field("metric")));
        tracedRequests();
    }

    /** Returns the metric name that the setting holds, and rejects it if no point has such a metric. */
    public String requireMetric(Setting name) {
        Set<String> known = new HashSet<>();
        for (Scenario scenario : firstScenarios) {
            known.addAll(RunDriver.metricNames(scenario));
            if (known.contains(name.asText())) {
                return name.asText();
            }
        }
        throw name.invalid("no metric is called '" + name.asText() + "'. " + Suggestions.suggest(name.asText(), known));
    }

    /** Gives the warnings that only the results of all runs can show, and returns the results. */
    List<SweepPointResult> noteOn(List<SweepPointResult> results) {
        RunSummary.noteOnGrowingSizes(
                        results.stream().flatMap(point -> point.runs().stream()).toList())
                .ifPresent(notes);
        return results;
    }

    public ScenarioSource source() {
        return source;
    }

    public Settings settings() {
        return settings;
    }

    public List<Sweep.Point> points() {
        return points;
    }

    /** Returns how many seeds each point is run with. */
    public int repeat() {
        return settings.get("repeat").asInt(1, MAX_REPEAT);
    }

    public List<PaperClaim> claims() {
        return claims;
    }

    /** Returns the ids of the requests that the report should draw as sequence diagrams. */
    public List<Long> tracedRequests() {
        return settings.get("report.follow").asList().stream()
                .map(request -> request.asLong(1, Long.MAX_VALUE))
                .toList();
    }

    /**
     * Returns the scenario of one run. Its seed is the point's first seed plus {@code repetition}, so points that share
     * their seed and workload keys get the same requests. Both arguments count from 0.
     */
    public Scenario scenario(int point, int repetition) {
        Scenario first = firstScenarios.get(point);
        return repetition == 0
                ? first
                : Scenario.read(first.settings().with("seed", first.streams().seed() + repetition), traces, note -> {});
    }
}
