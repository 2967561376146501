package dev.matinee.harness.script;

import dev.matinee.core.BadInputException;
import dev.matinee.core.RunFailedException;
import dev.matinee.harness.animation.Clip;
import dev.matinee.harness.scenario.ScenarioSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Runs a script one line at a time, for a file, a prompt or another program. A line that fails is reported in its
 * result, and the session can go on.
 *
 * <p>The servers start at {@code ---}, or at the first command if no such line comes before it.
 */
public final class ScriptSession {
    static final String DIVIDER = "---";

    private static final int MAX_LINE_CHARS = 10_000;

    /** More steps than this would make the page too large to open. */
    private static final int MAX_ANIMATED_STEPS = 5_000;

    private final String name;
    private final ScenarioSource base;
    private final ClusterOpener opener;
    private final SettingsCollector typedSettings = new SettingsCollector();
    private ScenarioSource source;
    private Optional<Clip> clip = Optional.empty();
    private @Nullable CommandInterpreter interpreter;
    private boolean isAfterHelp;

    /**
     * Creates a session with no servers yet.
     *
     * @param name what errors call the script. Relative paths in its settings start at the folder of a file of this
     *     name.
     * @param base the settings that the script's own are laid over
     */
    public ScriptSession(String name, ScenarioSource base, ClusterOpener opener) {
        this.name = name;
        this.base = base;
        this.source = base;
        this.opener = opener;
    }

    /** Returns a clip that will show all that happens. It must be called before the servers start. */
    public Clip animate() {
        clip = Optional.of(new Clip(name, MAX_ANIMATED_STEPS));
        return clip.get();
    }

    /** Returns the names of the servers, or none if they have not started. */
    public List<String> serverNames() {
        return interpreter == null
                ? List.of()
                : interpreter.cluster().scenario().deployment().serverNames();
    }

    /**
     * Starts the servers with these settings, which begin at the script's first line and end before this one. Line 0
     * stands for the command line.
     */
    public LineResult start(int line, String settings) {
        return attempt(line, () -> open(settings));
    }

    /** Takes a line of a script whose later lines are not known yet, and which may therefore be one of its settings. */
    public LineResult accept(int line, String text) {
        if (interpreter == null && text.strip().equals(DIVIDER)) {
            return start(line, typedSettings.take());
        }
        boolean isSetting = interpreter == null && typedSettings.offer(line, text);
        return run(line, isSetting ? "" : text);
    }

    /** Does the same as {@link #accept}, but passes over a transcript, so that a script's file can be piped in. */
    public LineResult acceptUnlessTranscript(int line, String text) {
        return accept(line, isTranscript(text) && !isIndentedCommand(text) ? "" : text);
    }

    /** Returns whether this, as the next line, belongs to a transcript. An indented setting does not. */
    boolean isTranscript(String text) {
        return ScriptFile.isIndented(text) && (interpreter != null || !typedSettings.wouldTake(text));
    }

    /** Returns whether an indented line is a command. The lines that {@code help} prints only look like commands. */
    boolean isIndentedCommand(String text) {
        return !isAfterHelp && CommandWords.startsWithVerb(text);
    }

    /** Ends a file at its last line. Settings that no command has followed are checked, and a last comment is shown. */
    LineResult finish(int line) {
        LineResult result = attempt(line, () -> {
            if (!typedSettings.isEmpty()) {
                open(typedSettings.take());
            }
        });
        clip.ifPresent(target -> target.showLastNote(result.nowMicros()));
        return result;
    }

    /** Runs a line that is a command, a comment or empty. */
    public LineResult run(int line, String text) {
        List<TranscriptEntry> help = new ArrayList<>();
        LineResult result = attempt(line, () -> {
            if (text.length() > MAX_LINE_CHARS) {
                throw new BadInputException("the line has more than " + MAX_LINE_CHARS + " characters");
            }
            String command = CommandWords.withoutComment(text);
            if (command.isEmpty()) {
                clip.ifPresent(target ->
                        target.explain(text.strip().replaceFirst("^#+", "").strip()));
            } else if (command.equals(DIVIDER)) {
                throw new BadInputException(
                        "the servers have started, so the settings have ended. 'clear' removes them.");
            } else {
                help.addAll(execute(command));
            }
        });
        return help.isEmpty() ? result : new LineResult(line, result.nowMicros(), help, Optional.empty());
    }

    /** Returns the lines of help, if the command asks for any. They need no servers, and so have no transcript. */
    private List<TranscriptEntry> execute(String text) {
        CommandWords command = CommandWords.parse(text);
        isAfterHelp = command.verb() == Verb.HELP;
        if (isAfterHelp) {
            return ScriptHelp.answer(command.withWords(0, 1));
        }
        if (command.verb() == Verb.CLEAR) {
            command.withWords(0, 0);
            interpreter = null;
            opener.clear();
            clip.ifPresent(target -> target.addCaption(0, Clip.Kind.CLEAR, text));
        } else {
            runOnServers(command, text);
        }
        return List.of();
    }

    private CommandInterpreter open(String settings) {
        ScenarioSource chosen = settings.isBlank() ? source : base.overlaidWith(name, settings);
        CommandInterpreter opened = opener.open(chosen);
        source = chosen;
        interpreter = opened;
        clip.ifPresent(opened::animateIn);
        return opened;
    }

    private void runOnServers(CommandWords command, String text) {
        CommandInterpreter running = interpreter == null ? open(typedSettings.take()) : interpreter;
        ScriptedCluster cluster = running.cluster();
        opener.replaceLostServers(cluster);

        Clip.Kind kind = command.verb().beginsFault() ? Clip.Kind.FAULT : Clip.Kind.COMMAND;
        clip.ifPresent(target -> target.addCaption(cluster.nowMicros(), kind, text));
        if (command.verb().changesNothing()) {
            running.run(command);
        } else {
            opener.recordAndRun(text, () -> running.run(command));
        }

        cluster.executor().takeViolations().stream().findFirst().ifPresent(violation -> {
            throw new CheckFailedException("invariant broken: " + violation);
        });
    }

    private LineResult attempt(int line, Runnable work) {
        Optional<LineResult.Failure> failure = Optional.empty();
        try {
            work.run();
        } catch (BadInputException e) {
            failure = failureOf(LineResult.Cause.BAD_INPUT, line, e);
        } catch (CheckFailedException e) {
            failure = failureOf(LineResult.Cause.FAILED_CHECK, line, e);
        } catch (RunFailedException e) {
            failure = failureOf(LineResult.Cause.UNFINISHED, line, e);
        }
        return interpreter == null
                ? new LineResult(line, 0, List.of(), failure)
                : new LineResult(
                        line,
                        interpreter.cluster().nowMicros(),
                        interpreter.cluster().transcript().take(),
                        failure);
    }

    /** An error in the script's own settings names its line already. */
    private Optional<LineResult.Failure> failureOf(LineResult.Cause cause, int line, RuntimeException error) {
        String message = String.valueOf(error.getMessage());
        boolean needsNoPlace = message.startsWith(name + ":") || line == 0;
        return Optional.of(
                new LineResult.Failure(cause, needsNoPlace ? message : name + ":" + line + ": " + message, error));
    }
}
