package dev.matinee.harness.trace;

import dev.matinee.core.BadInputException;
import dev.matinee.harness.text.TextFile;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.StringReader;
import java.nio.CharBuffer;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** How a table is delimited, and the line on which it starts below any title. */
record TableStart(char separator, long line, Layout layout) {
    private static final String SEPARATORS = ",;\t|";
    private static final int SAMPLE_CHARS = 65_536;
    private static final int MAX_TITLE_ROWS = 50;

    /** Looks at the top of the file, and leaves the reader where it was. */
    static TableStart find(BufferedReader text, TraceOptions options) throws IOException {
        String sample = peek(text);
        if (sample.isBlank()) {
            throw new BadInputException(options.file() + ": is empty");
        }
        return SEPARATORS
                .chars()
                .mapToObj(separator -> with((char) separator, sample, options))
                .flatMap(Optional::stream)
                // A decimal comma can pass for a separator, so the comma has the last claim on a line.
                .min(Comparator.comparingLong(TableStart::line).thenComparing(start -> start.separator() == ','))
                .orElseThrow(() -> unrecognised(options, sample));
    }

    private static Optional<TableStart> with(char separator, String sample, TraceOptions options) {
        Rows rows = new Rows(options.file(), new StringReader(sample), separator);
        boolean unknownHeader = false;
        for (int i = 0; i < MAX_TITLE_ROWS; i++) {
            List<String> row = rows.nextIfValid();
            if (row.isEmpty()) {
                break;
            }
            Optional<Layout> layout = Layout.startingAt(row, options.columns());
            if (layout.isPresent()) {
                // Below a header of unknown names, the order of the columns would be a blind guess.
                return unknownHeader && !layout.get().hasHeader() && !Layout.isNumbered(options.columns())
                        ? Optional.empty()
                        : Optional.of(new TableStart(separator, rows.line(), layout.get()));
            }
            unknownHeader = row.size() > 1 && !row.get(0).startsWith("#");
        }
        return Optional.empty();
    }

    private static String peek(BufferedReader text) throws IOException {
        text.mark(SAMPLE_CHARS + 1);
        CharBuffer sample = CharBuffer.allocate(SAMPLE_CHARS);
        int read = 0;
        while (sample.hasRemaining() && read >= 0) {
            read = text.read(sample);
        }
        text.reset();
        return sample.flip().toString();
    }

    private static BadInputException unrecognised(TraceOptions options, String sample) {
        String first = sample.strip().lines().findFirst().orElse("");
        String asked = options.columns().isEmpty()
                ? ""
                : " (looking for " + options.columns().values() + ")";
        return new BadInputException(options.file() + ":1: found no time and video columns in '"
                + TextFile.shorten(first) + "'" + asked
                + ". Name them by header or number, as in --columns time=1,video=2 (workload.columns).");
    }
}
