package dev.matinee.harness.trace.text;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * The first lines of a text, about 64 KiB of them, from which its format and its columns are detected. Taking a sample
 * consumes nothing, so it also works on a pipe.
 */
public final class TextSample {
    private final Path file;
    private final byte[] bytes;
    private final boolean isWholeText;
    private final List<String> lines;

    private TextSample(Path file, byte[] bytes, boolean isWholeText) {
        this.file = file;
        this.bytes = bytes;
        this.isWholeText = isWholeText;
        this.lines = linesOf(file, bytes);
    }

    /**
     * Takes a sample of an input that {@link TextFile#decode} has accepted. The sample ends with a whole line. If much
     * of it is one line, the sample is made long enough to hold any line within the limit, so that a longer one is
     * rejected for its length and not for its content.
     */
    public static TextSample of(DecompressingInput input) throws IOException {
        int wanted = DecompressingInput.SAMPLE_BYTES;
        byte[] bytes = input.peek(wanted);
        if (bytes.length == wanted && wholeLinesEnd(bytes) < wanted / 2) {
            wanted += LineReader.MAX_BYTES + 2;
            bytes = input.peek(wanted);
            // Only checks the lengths, before a line that is cut off is dropped from the sample.
            linesOf(input.file(), bytes);
        }
        boolean isWholeText = bytes.length < wanted;
        return new TextSample(
                input.file(), isWholeText ? bytes : Arrays.copyOf(bytes, wholeLinesEnd(bytes)), isWholeText);
    }

    private static int wholeLinesEnd(byte[] bytes) {
        int end = bytes.length;
        while (end > 0 && bytes[end - 1] != '\n' && bytes[end - 1] != '\r') {
            end--;
        }
        return end;
    }

    /** Returns a new reader over the sample. */
    public LineReader reader() {
        return new LineReader(file, new ByteArrayInputStream(bytes));
    }

    /** Returns the lines that are not blank, without the blanks at their ends. */
    public List<String> lines() {
        return lines;
    }

    private static List<String> linesOf(Path file, byte[] bytes) {
        List<String> lines = new ArrayList<>();
        for (LineReader reader = new LineReader(file, new ByteArrayInputStream(bytes)); reader.next(); ) {
            Optional.of(reader.text().strip()).filter(line -> !line.isEmpty()).ifPresent(lines::add);
        }
        return List.copyOf(lines);
    }

    /** Whether the whole text, and not only the sample, is empty or blank. */
    public boolean isBlankText() {
        return isWholeText && new String(bytes, StandardCharsets.ISO_8859_1).isBlank();
    }
}
