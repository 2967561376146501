package dev.matinee.cli;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.settings.Settings;
import dev.matinee.harness.engine.Run;
import dev.matinee.harness.engine.RunFailedException;
import dev.matinee.harness.engine.Stage;
import dev.matinee.harness.report.JsonReport;
import dev.matinee.harness.report.TableReport;
import dev.matinee.harness.report.Variant;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.harness.trace.Traces;
import java.io.PrintWriter;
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
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** What {@code run} and {@code replay} share: their common options, playing scenarios, and printing the results. */
final class Player {
    @Spec(Spec.Target.MIXEE)
    private @Nullable CommandSpec command;

    @Option(names = "--set", paramLabel = "KEY=VALUE", description = "Change a key of the scenario.")
    private List<String> assignments = new ArrayList<>();

    @Option(names = "--seed", paramLabel = "N", description = "Use this seed.")
    private @Nullable String seed;

    @Option(names = "--json", description = "Print JSON instead of a table.")
    private boolean json;

    @Mixin
    private LiveOptions live = new LiveOptions();

    ScenarioSource adjust(ScenarioSource source) {
        ScenarioSource adjusted = source;
        for (String assignment : assignments) {
            adjusted = adjusted.set(assignment);
        }
        return seed == null ? adjusted : adjusted.with("--seed", "seed", seed);
    }

    /**
     * Plays each scenario, once all have been checked, and returns the exit status.
     *
     * @param swept picks the settings that tell the runs apart
     */
    int play(List<ScenarioSource> sources, Function<Settings, Map<String, Object>> swept) {
        Stage.Factory stages = live.stages(this::note);
        Set<String> noted = new HashSet<>();
        Consumer<String> noteOnce = text -> Optional.of(text).filter(noted::add).ifPresent(this::note);
        Traces traces = new Traces(noteOnce);
        List<Scenario> scenarios = sources.stream()
                .map(source -> Scenario.read(source.resolve(), traces, noteOnce))
                .toList();
        List<Variant> runs = new ArrayList<>();
        for (Scenario scenario : scenarios) {
            String title = scenarios.size() == 1 ? "running" : "run " + (runs.size() + 1) + " of " + scenarios.size();
            try (Progress progress = new Progress(title, err())) {
                runs.add(new Variant(swept.apply(scenario.settings()), Run.play(scenario, stages, progress)));
            }
        }
        return print(runs);
    }

    private int print(List<Variant> runs) {
        PrintWriter out = requireNonNull(command).commandLine().getOut();
        out.print(json ? JsonReport.render(runs) : TableReport.render(runs));
        if (out.checkError()) {
            throw new RunFailedException("could not write the results");
        }
        for (Variant run : runs) {
            String which = run.settings().isEmpty() ? "" : " with " + run.settings();
            run.result().failures().forEach(failure -> note(failure + which));
        }
        return runs.stream().allMatch(run -> run.result().failures().isEmpty()) ? 0 : Matinee.FAILED_CHECK;
    }

    private void note(String text) {
        err().println("matinee: " + text);
    }

    private PrintWriter err() {
        return requireNonNull(command).commandLine().getErr();
    }
}
