package dev.matinee.cli;

import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.harness.trace.TraceCache;
import dev.matinee.harness.trace.TraceInspection;
import dev.matinee.harness.trace.format.TraceOptions;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import picocli.CommandLine.Option;

/** The options of commands that read a scenario and print results: {@code --set}, and the inherited {@code --json}. */
final class ScenarioOptions extends ResultConsole {

    @Option(names = "--set", paramLabel = "KEY=VALUE", description = "Change a key of the scenario.")
    private List<String> assignments = new ArrayList<>();

    private final Consumer<String> notes = notesOnce();
    private final TraceCache traces = new TraceCache(notes);

    /** Returns the printer of this command's notes, which leaves out repeats. */
    Consumer<String> notes() {
        return notes;
    }

    /** Returns the traces of this command. All its steps share them, since standard input can be read only once. */
    TraceCache traces() {
        return traces;
    }

    /** Reads the scenario's trace, unless that has been done, and returns its statistics. */
    TraceInspection inspect(ScenarioSource source) {
        try (ProgressReporter progress = new ProgressReporter("reading", err())) {
            return traces.of(TraceOptions.read(source.resolve())).inspect(progress);
        }
    }

    /** Returns the scenario with each {@code --set} applied. */
    ScenarioSource adjust(ScenarioSource source) {
        return source.setAll(assignments);
    }

    List<String> assignments() {
        return assignments;
    }
}
