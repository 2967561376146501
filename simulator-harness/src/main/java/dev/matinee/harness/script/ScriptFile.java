package dev.matinee.harness.script;

import com.github.difflib.DiffUtils;
import com.github.difflib.UnifiedDiffUtils;
import com.github.difflib.patch.Patch;
import dev.matinee.core.BadInputException;
import dev.matinee.core.RunFailedException;
import dev.matinee.harness.trace.text.DecompressingInput;
import dev.matinee.harness.trace.text.TextFile;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.io.ByteOrderMark;

/**
 * A whole script: perhaps settings and then {@code ---}, and then commands. The indented lines below a command are the
 * transcript that it is expected to have.
 */
public final class ScriptFile {
    public static final String INDENT = "    ";

    private static final int DIFF_CONTEXT_LINES = 3;
    private static final String BYTE_ORDER_MARK = String.valueOf(ByteOrderMark.UTF_BOM);

    /** Hears each line of the script that is no part of a transcript, with what it did. */
    @FunctionalInterface
    public interface LineListener {
        void onLine(String text, LineResult result);
    }

    private final String name;
    private final List<String> lines;

    /** The index of the {@code ---} that ends the first settings, or -1. More settings may follow a {@code clear}. */
    private final int divider;

    public ScriptFile(String name, String text) {
        this.name = name;
        this.lines = text.lines().toList();
        this.divider = lines.stream()
                .takeWhile(line -> !CommandWords.withoutComment(line).equals(Verb.CLEAR.word()))
                .map(String::strip)
                .toList()
                .indexOf(ScriptSession.DIVIDER);
    }

    public static ScriptFile read(Path file) {
        boolean isStandardInput = file.equals(DecompressingInput.STANDARD_INPUT);
        return new ScriptFile(isStandardInput ? "stdin" : file.toString(), TextFile.read(file, "a script"));
    }

    public String name() {
        return name;
    }

    /** Returns whether a line is indented as a transcript is. An indented comment does not count. */
    static boolean isIndented(String line) {
        return (line.startsWith(INDENT) || line.startsWith("\t"))
                && !line.isBlank()
                && !line.strip().startsWith("#");
    }

    /** Plays the script up to its end or its first failure, and returns that failure. */
    public Optional<LineResult.Failure> play(ScriptSession session, LineListener listener) {
        for (int i = 0; i < lines.size(); i++) {
            String line = lines.get(i);
            boolean isTranscript = i > divider && session.isTranscript(line);
            if (isTranscript && session.isIndentedCommand(line)) {
                // A rewrite would otherwise drop the command without a word.
                String message =
                        name + ":" + (i + 1) + ": an indented line is a transcript. Start a command at the margin.";
                return Optional.of(
                        new LineResult.Failure(LineResult.Cause.BAD_INPUT, message, new BadInputException(message)));
            }
            if (!isTranscript) {
                LineResult result = run(i, session);
                listener.onLine(line, result);
                if (result.failure().isPresent()) {
                    return result.failure();
                }
            }
        }
        return session.finish(lines.size()).failure();
    }

    private LineResult run(int index, ScriptSession session) {
        String line = lines.get(index);
        if (index == divider) {
            return session.start(index + 1, String.join("\n", lines.subList(0, divider)));
        }
        return index < divider
                ? session.run(index + 1, line.strip().startsWith("#") ? line : "")
                : session.accept(index + 1, line);
    }

    /** Returns a line as a script has it, with its transcript below. */
    public static List<String> withTranscript(String text, LineResult result) {
        return Stream.concat(Stream.of(text), result.transcript().stream().map(entry -> INDENT + entry))
                .toList();
    }

    /**
     * Returns a unified diff from this script to the one with the actual transcripts, or nothing if they are the same.
     */
    public Optional<String> diffTo(List<String> actual) {
        if (lines.stream().noneMatch(CommandWords::startsWithVerb)) {
            throw new BadInputException(name + ": has no command, and so no transcript");
        }
        List<String> expected = comparable(lines);
        Patch<String> patch = DiffUtils.diff(expected, comparable(actual));
        if (patch.getDeltas().isEmpty()) {
            return Optional.empty();
        }
        List<String> diff = UnifiedDiffUtils.generateUnifiedDiff(
                name + " (expected)", name + " (actual)", expected, patch, DIFF_CONTEXT_LINES);
        return Optional.of(String.join("\n", diff) + "\n");
    }

    /** An editor may turn an indentation into a tab, or remove the space at the end of a line. */
    private static List<String> comparable(List<String> script) {
        return script.stream()
                .map(line -> isIndented(line) ? INDENT + line.strip() : line.stripTrailing())
                .toList();
    }

    /**
     * Replaces a script's file in one step, so that a failure cannot leave half of it. The file keeps its kind of line
     * ending, and any byte order mark.
     */
    public static void rewrite(Path file, List<String> actual) {
        try {
            Path target = file.toRealPath();
            String old = plainTextOf(target)
                    .orElseThrow(() -> new BadInputException(
                            file + ": is compressed or in another encoding. Save it as plain UTF-8 first."));
            String mark = old.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : "";
            String lineEnd = old.contains("\r\n") ? "\r\n" : "\n";
            // A copy has the permissions of the original.
            Path draft = Files.copy(
                    target,
                    target.resolveSibling("." + target.getFileName() + ".part"),
                    StandardCopyOption.REPLACE_EXISTING,
                    StandardCopyOption.COPY_ATTRIBUTES);
            Files.writeString(draft, mark + String.join(lineEnd, actual) + lineEnd);
            Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            throw new RunFailedException("could not rewrite " + file + ": " + e, e);
        }
    }

    private static Optional<String> plainTextOf(Path file) throws IOException {
        try {
            // UTF-16 can pass for UTF-8, but then has zeros.
            return Optional.of(Files.readString(file)).filter(text -> text.indexOf(0) < 0);
        } catch (CharacterCodingException notUtf8) {
            return Optional.empty();
        }
    }
}
