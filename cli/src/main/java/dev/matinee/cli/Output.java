package dev.matinee.cli;

import static java.util.Objects.requireNonNull;

import dev.matinee.harness.engine.RunFailedException;
import java.io.PrintWriter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Where and how a command prints: results on standard output, and notes on standard error. */
class Output {
    @Spec(Spec.Target.MIXEE)
    private @Nullable CommandSpec command;

    @Option(names = "--json", description = "Print JSON instead of a table.")
    private boolean json;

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
