package dev.matinee.harness.trace.format;

import dev.matinee.core.BadInputException;
import dev.matinee.core.settings.Settings;
import dev.matinee.harness.trace.text.DecompressingInput;
import dev.matinee.harness.trace.text.TextFile;
import dev.matinee.harness.trace.text.TextSample;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Recognises a file that was given to the wrong command, or that no command reads, so that the error can say so. */
public final class WrongFileCheck {
    /** Matches the start of a HOCON field. Group 1 is the first name of its key. */
    private static final Pattern FIELD = Pattern.compile("([a-z][\\w-]*+)[\\w.-]*+\\s*+(?:\\+?=|\\{|:\\s)");

    /** A pattern for the first bytes, in hexadecimal, of files that users may take for traces. */
    private static final Map<String, String> BINARY_KINDS = Map.of(
            "50415231", "a Parquet file",
            "53514c697465", "an SQLite database",
            "d4c3b2a1|a1b2c3d4|0a0d0d0a", "a packet capture",
            "04224d18", "compressed with LZ4",
            "377abcaf271c", "a 7z archive",
            ".{514}7573746172", "a tar archive",
            ".{8}66747970|1a45dfa3", "a video");

    private WrongFileCheck() {}

    /** Rejects a scenario that was given as a trace, and JSON that is not one object on each line. */
    static void requireNoOtherText(Path file, TextSample sample) {
        List<String> lines = withoutComments(sample);
        if (isScenario(lines)) {
            throw new BadInputException(file + ": is a scenario, not a trace. Run it with: matinee run " + file);
        }
        if (!lines.isEmpty() && lines.get(0).matches("(?s)\\[\\s*(\\{\\s*(\".*)?)?|\\{")) {
            throw new BadInputException(file + ": is JSON, but not one object on each line. jq -c '.[]' turns an "
                    + "array into such lines, and jq -c . does that for objects that span lines.");
        }
    }

    private static List<String> withoutComments(TextSample sample) {
        return sample.lines().stream()
                .filter(line -> !line.startsWith("#") && !line.startsWith("//"))
                .toList();
    }

    /** Whether the first line is an include or a field, and some line is an include or sets a key of a scenario. */
    private static boolean isScenario(List<String> lines) {
        Set<String> keys = Settings.defaults().root().keySet();
        Predicate<String> isInclude = line -> line.matches("include\\s+(\\w+\\()*\".*");
        return !lines.isEmpty()
                && (isInclude.test(lines.get(0)) || FIELD.matcher(lines.get(0)).lookingAt())
                && lines.stream().anyMatch(line -> {
                    Matcher field = FIELD.matcher(line);
                    return isInclude.test(line) || (field.lookingAt() && keys.contains(field.group(1)));
                });
    }

    /** Returns the error for a binary file that is not in the one binary format that is read. */
    static BadInputException unknownBinary(Path file, byte[] sample) {
        if (isTextWithZeros(sample)) {
            return new BadInputException(file + ": is text with zero bytes in it, as a log can have after a crash or a "
                    + "rotation. Remove them, as with: tr -d '\\000'");
        }
        String kind = DecompressingInput.kindByMagic(sample, BINARY_KINDS)
                .map(name -> " (" + name + ")")
                .orElse("");
        return new BadInputException(file + ": is binary" + kind
                + ", and in no format that Matinee reads. Convert it to text, such as CSV with time, video and size.");
    }

    /** Whether the bytes other than zero have a line break and no other control character, and are not an archive. */
    private static boolean isTextWithZeros(byte[] sample) {
        String text = new String(sample, StandardCharsets.ISO_8859_1);
        return text.contains("\n")
                && !text.contains("ustar")
                && text.chars().allMatch(c -> c >= ' ' || "\0\t\r\n".indexOf(c) >= 0);
    }

    /** Rejects a trace that was given as a scenario. It is called only for a file that has failed as one. */
    public static void requireNoTrace(Path file) {
        if (DecompressingInput.canBeReadAgain(file) && isTrace(file)) {
            throw new BadInputException(file + ": is a trace, not a scenario. Replay it with 'matinee replay " + file
                    + "', or name it in a scenario as workload.trace.");
        }
    }

    private static boolean isTrace(Path file) {
        try (DecompressingInput input = DecompressingInput.open(file)) {
            return OracleGeneralReader.looksLike(input.sample())
                    || (TextFile.decode(input).isPresent() && isTextTrace(TextSample.of(input)));
        } catch (IOException | BadInputException unreadable) {
            return false;
        }
    }

    private static boolean isTextTrace(TextSample sample) {
        List<String> lines = withoutComments(sample);
        TraceFormat format = TraceFormat.detect(sample);
        if (isScenario(lines) || lines.size() < (format == TraceFormat.JSON ? 2 : 1)) {
            return false;
        }
        // Almost any text passes for a table or a list, so those must also have nothing of HOCON's structure.
        return (format != TraceFormat.CSV && format != TraceFormat.IDS)
                || (lines.size() > 1
                        && lines.stream()
                                .noneMatch(line -> FIELD.matcher(line).lookingAt() || line.matches("[\\[\\]{}].*"))
                        && (format == TraceFormat.IDS
                                || lines.get(lines.size() - 1).matches(".*\\d.*")));
    }
}
