package dev.matinee.harness.testkit;

import dev.matinee.core.BadInputException;
import dev.matinee.core.RunFailedException;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.harness.script.ClusterOpener;
import dev.matinee.harness.script.LineResult;
import dev.matinee.harness.script.ScriptFile;
import dev.matinee.harness.script.ScriptSession;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Runs the language of {@code matinee script} from a test, in this JVM. A file has its expected transcript in it, and
 * {@link #check} compares. To choose commands as a test goes, {@link #start} the servers and {@link #run} each command.
 *
 * <p>Every method throws an {@link AssertionError} if an invariant breaks or a command such as {@code idle} fails, a
 * {@link BadInputException} for a line that is wrong, and a {@link RunFailedException} if a server throws.
 */
public final class ScriptRunner {
    private final ScriptSession session;
    private final List<String> unreadTranscript = new ArrayList<>();
    private int commands;

    private ScriptRunner(String name) {
        this.session = new ScriptSession(name, ScenarioSource.defaults(), ClusterOpener.inThisJvm());
    }

    /**
     * Plays a file, and throws an {@link AssertionError} with a diff unless its transcript is the one written in it.
     */
    public static void check(Path file) {
        ScriptFile script = ScriptFile.read(file);
        script.diffTo(play(script)).ifPresent(diff -> {
            throw new AssertionError("the transcript differs:\n" + diff);
        });
    }

    /** Plays a file, and writes its transcript into it in place of any that is there. */
    public static void rewrite(Path file) {
        ScriptFile.rewrite(file, play(ScriptFile.read(file)));
    }

    private static List<String> play(ScriptFile script) {
        List<String> actual = new ArrayList<>();
        script.play(
                        new ScriptRunner(script.name()).session,
                        (text, result) -> actual.addAll(ScriptFile.withTranscript(text, result)))
                .ifPresent(ScriptRunner::fail);
        return actual;
    }

    /**
     * Starts servers, which then wait for commands.
     *
     * @param settings HOCON text, as a script has above its {@code ---}
     */
    public static ScriptRunner start(String settings) {
        ScriptRunner runner = new ScriptRunner("script");
        runner.record(runner.session.start(0, settings));
        return runner;
    }

    /**
     * Runs one command, and returns the lines of its transcript. Those of the first command begin with what the servers
     * did as they started.
     */
    public List<String> run(String command) {
        try {
            record(session.run(++commands, command));
            return List.copyOf(unreadTranscript);
        } finally {
            unreadTranscript.clear();
        }
    }

    private void record(LineResult result) {
        unreadTranscript.addAll(result.transcript());
        result.failure().ifPresent(ScriptRunner::fail);
    }

    private static void fail(LineResult.Failure failure) {
        switch (failure.cause()) {
            case FAILED_CHECK -> throw new AssertionError(failure.message());
            case BAD_INPUT -> throw new BadInputException(failure.message(), failure.error());
            default -> throw new RunFailedException(failure.message(), failure.error());
        }
    }
}
