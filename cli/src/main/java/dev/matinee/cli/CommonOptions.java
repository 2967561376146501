package dev.matinee.cli;

import static java.util.Objects.requireNonNull;

import dev.matinee.harness.engine.RunFailedException;
import dev.matinee.harness.scenario.ScenarioSource;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** What all commands that take a scenario share: changing its keys, and where and how they print. */
final class CommonOptions {
    @Spec(Spec.Target.MIXEE)
    private @Nullable CommandSpec command;

    @Option(names = "--set", paramLabel = "KEY=VALUE", description = "Change a key of the scenario.")
    private List<String> assignments = new ArrayList<>();

    @Option(names = "--json", description = "Print JSON instead of a table.")
    private boolean json;

    ScenarioSource adjust(ScenarioSource source) {
        ScenarioSource adjusted = source;
        for (String assignment : assignments) {
            adjusted = adjusted.set(assignment);
        }
        return adjusted;
    }

    List<String> assignments() {
        return assignments;
    }

    boolean json() {
        return json;
    }

    void print(String results) {
        PrintWriter out = requireNonNull(command).root().commandLine().getOut();
        out.print(results);
        if (out.checkError()) {
            throw new RunFailedException("could not write the results");
        }
    }

    void note(String text) {
        err().println("matinee: " + text);
    }

    PrintWriter err() {
        return requireNonNull(command).root().commandLine().getErr();
    }
}
