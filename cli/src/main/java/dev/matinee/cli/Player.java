package dev.matinee.cli;

import dev.matinee.core.settings.Settings;
import dev.matinee.harness.engine.Run;
import dev.matinee.harness.engine.Stage;
import dev.matinee.harness.report.JsonReport;
import dev.matinee.harness.report.TableReport;
import dev.matinee.harness.report.Variant;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.harness.trace.Traces;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What {@code run} and {@code replay} share: playing scenarios, and printing the results. */
final class Player {
    @Mixin
    private CommonOptions common = new CommonOptions();

    @Option(names = "--seed", paramLabel = "N", description = "Use this seed.")
    private @Nullable String seed;

    @Mixin
    private LiveOptions live = new LiveOptions();

    ScenarioSource adjust(ScenarioSource source) {
        ScenarioSource adjusted = live.adjust(common.adjust(source));
        return seed == null ? adjusted : adjusted.with("--seed", "seed", seed);
    }

    /**
     * Plays each scenario, once all have been checked, and returns the exit status.
     *
     * @param swept picks the settings that tell the runs apart
     */
    int play(List<ScenarioSource> sources, Function<Settings, Map<String, Object>> swept) {
        Stage.Factory stages = live.stages(common::note);
        Set<String> noted = new HashSet<>();
        Consumer<String> noteOnce = text -> Optional.of(text).filter(noted::add).ifPresent(common::note);
        Traces traces = new Traces(noteOnce);
        List<Scenario> scenarios = sources.stream()
                .map(source -> Scenario.read(source.resolve(), traces, noteOnce))
                .toList();
        List<Variant> runs = new ArrayList<>();
        for (Scenario scenario : scenarios) {
            String title = scenarios.size() == 1 ? "running" : "run " + (runs.size() + 1) + " of " + scenarios.size();
            try (Progress progress = new Progress(title, common.err())) {
                runs.add(new Variant(swept.apply(scenario.settings()), Run.play(scenario, stages, progress)));
            }
        }
        return print(runs);
    }

    private int print(List<Variant> runs) {
        common.print(common.json() ? JsonReport.render(runs) : TableReport.render(runs));
        for (Variant run : runs) {
            String which = run.settings().isEmpty() ? "" : " with " + run.settings();
            run.result().failures().forEach(failure -> common.note(failure + which));
        }
        return runs.stream().allMatch(run -> run.result().failures().isEmpty()) ? 0 : Matinee.FAILED_CHECK;
    }
}
