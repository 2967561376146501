package dev.matinee.node.process;

import dev.matinee.core.RunFailedException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Starts a JVM on this machine, with the same Java and the same class path as this process. The options in
 * {@code MATINEE_NODE_OPTS} come after ours, and so override them.
 *
 * @param options for the JVM itself, such as its heap size
 * @param arguments for the main class
 */
public record JvmLauncher(List<String> options, String mainClass, List<String> arguments) {
    /** These keep a node small and quick to start, because several nodes may share a laptop. */
    private static final String NODE_OPTIONS = "-Xms32m -Xmx256m -Xmn16m -XX:+UseSerialGC -XX:TieredStopAtLevel=1 "
            + "-XX:-UsePerfData -XX:+ExitOnOutOfMemoryError";

    /** A proxy that serves real video runs long enough to gain from the optimising compiler. */
    private static final String PROXY_OPTIONS = "-Xms64m -Xmn32m -XX:+UseSerialGC -XX:+ExitOnOutOfMemoryError";

    /** From this release on, a JDK warns that Pekko and Netty use {@code sun.misc.Unsafe}. */
    private static final int FIRST_JDK_TO_WARN_OF_UNSAFE = 24;

    public static JvmLauncher forNode(String mainClass, List<String> arguments) {
        return new JvmLauncher(words(NODE_OPTIONS), mainClass, arguments);
    }

    public static JvmLauncher forProxy(String mainClass, List<String> arguments) {
        return new JvmLauncher(words(PROXY_OPTIONS), mainClass, arguments);
    }

    /**
     * Returns a launcher with one more JVM option. The option goes first, because the operating system shows only the
     * start of a long command line.
     */
    public JvmLauncher withOption(String option) {
        return new JvmLauncher(
                Stream.concat(Stream.of(option), options.stream()).toList(), mainClass, arguments);
    }

    public List<String> command() {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(options);
        if (Runtime.version().feature() >= FIRST_JDK_TO_WARN_OF_UNSAFE) {
            command.add("--sun-misc-unsafe-memory-access=allow");
        }
        command.addAll(words(System.getenv().getOrDefault("MATINEE_NODE_OPTS", "")));
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), mainClass));
        command.addAll(arguments);
        return command;
    }

    private static List<String> words(String text) {
        return Pattern.compile("\\s+")
                .splitAsStream(text)
                .filter(word -> !word.isEmpty())
                .toList();
    }

    /**
     * Starts a child whose errors are kept with its output, to be shown only if it fails.
     *
     * @param announcements the starts of the lines with which the child tells its parent something, such as its address
     */
    public ChildJvm startChild(List<String> announcements) {
        return startChild(announcements, line -> false);
    }

    /**
     * Starts such a child, and first offers each line that it prints to a reader of its reports.
     *
     * @param reports returns whether it has taken the line. It is called on a thread of the child's own.
     */
    public ChildJvm startChild(List<String> announcements, Predicate<String> reports) {
        return new ChildJvm(start(new ProcessBuilder().redirectErrorStream(true)), announcements, reports);
    }

    /** Starts a child that prints its errors where this process does. */
    public ChildJvm startChildSharingErrors(List<String> announcements) {
        return new ChildJvm(
                start(new ProcessBuilder().redirectError(ProcessBuilder.Redirect.INHERIT)),
                announcements,
                line -> false);
    }

    /** Starts a JVM that goes on after this process has ended, and returns its process id. */
    public long startDetached(Path log) throws IOException {
        Process process = start(new ProcessBuilder().redirectErrorStream(true).redirectOutput(log.toFile()));
        process.getOutputStream().close();
        return process.pid();
    }

    private Process start(ProcessBuilder redirections) {
        try {
            return redirections.command(command()).start();
        } catch (IOException e) {
            throw new RunFailedException("could not start a JVM: " + e.getMessage(), e);
        }
    }
}
