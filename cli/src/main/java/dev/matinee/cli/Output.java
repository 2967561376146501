package dev.matinee.cli;

import static java.util.Objects.requireNonNull;

import dev.matinee.harness.engine.RunFailedException;
import java.io.PrintWriter;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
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

    /** For notes that every run of a sweep would repeat. */
    Consumer<String> notesOnce() {
        Set<String> noted = ConcurrentHashMap.newKeySet();
        return text -> Optional.of(text).filter(noted::add).ifPresent(this::note);
    }

    /** The command that is running. */
    String commandLine() {
        return Shell.command(
                requireNonNull(command).root().commandLine().getParseResult().originalArgs());
    }

    PrintWriter err() {
        return requireNonNull(command).root().commandLine().getErr();
    }
}
