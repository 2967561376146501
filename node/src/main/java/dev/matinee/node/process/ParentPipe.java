package dev.matinee.node.process;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.function.Consumer;

/** A child JVM's side of its standard input, which the operating system closes when the parent ends in any way. */
public final class ParentPipe {
    private ParentPipe() {}

    /** Passes on each line that the parent writes, and halts this JVM with the given status once the parent is gone. */
    public static void readUntilParentEnds(Consumer<String> lines, int haltStatus) {
        readUntilParentEnds(lines, () -> {}, haltStatus);
    }

    /** Does the same, and runs {@code cleanUp} before it halts. */
    public static void readUntilParentEnds(Consumer<String> lines, Runnable cleanUp, int haltStatus) {
        try {
            new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8))
                    .lines()
                    .forEach(lines);
            cleanUp.run();
        } catch (RuntimeException e) {
            e.printStackTrace(System.err);
        } finally {
            Runtime.getRuntime().halt(haltStatus);
        }
    }
}
