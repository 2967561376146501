package dev.matinee.harness.trace;

import dev.matinee.core.BadInputException;
import dev.matinee.harness.text.Cells;
import dev.matinee.harness.text.Lines;
import dev.matinee.harness.text.TextFile;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;

/**
 * How a table is delimited, and the line on which it starts below any title.
 *
 * @param firstRows its first requests, for what only several rows can tell
 */
record TableStart(char separator, long line, Layout layout, List<List<String>> firstRows) {
    private static final int MAX_TITLE_ROWS = 50;

    /** Blanks are tried only if no separator fits, as any title has some. */
    static TableStart find(Reading reading, String separators) throws IOException {
        byte[] sample = reading.input().sample();
        return separators
                .chars()
                .mapToObj(separator -> with((char) separator, sample, reading))
                .flatMap(Optional::stream)
                // A decimal comma can pass for a separator, so the comma has the last claim on a line.
                .min(Comparator.comparingLong(TableStart::line).thenComparing(start -> start.separator() == ','))
                .or(() -> with(Cells.BLANKS, sample, reading))
                .orElseThrow(() -> unrecognised(reading, sample));
    }

    private static Optional<TableStart> with(char separator, byte[] sample, Reading reading) {
        NavigableMap<Long, List<String>> rows = rowsOf(separator, sample, reading);
        Map<Column, String> named = reading.options().columns();
        List<String> above = List.of();
        for (Map.Entry<Long, List<String>> row :
                rows.entrySet().stream().limit(MAX_TITLE_ROWS).toList()) {
            Optional<Layout> layout = Layout.startingAt(row.getValue(), named);
            List<List<String>> below = List.copyOf(rows.tailMap(row.getKey()).values());
            if (layout.isPresent() && (layout.get().hasHeader() || isLikeTheNext(below))) {
                // Below a header of unknown names, the order of the columns would be a blind guess.
                boolean blind = above.size() > 1
                        && !above.get(0).startsWith("#")
                        && above.size() >= row.getValue().size();
                return blind && !layout.get().hasHeader() && !Layout.isNumbered(named)
                        ? Optional.empty()
                        : Optional.of(new TableStart(separator, row.getKey(), layout.get(), below));
            }
            above = row.getValue();
        }
        return Optional.empty();
    }

    /** A title can start with a number too, but it is not as wide as what follows. */
    private static boolean isLikeTheNext(List<List<String>> rows) {
        return rows.size() < 3
                || rows.stream()
                        .skip(1)
                        .limit(5)
                        .anyMatch(row -> row.size() == rows.get(0).size()
                                && TimeReader.isTime(row.get(0))
                                        == TimeReader.isTime(rows.get(0).get(0)));
    }

    private static NavigableMap<Long, List<String>> rowsOf(char separator, byte[] sample, Reading reading) {
        Lines lines = new Lines(reading.input().file(), new ByteArrayInputStream(sample));
        Cells cells = new Cells(lines, separator);
        NavigableMap<Long, List<String>> rows = new TreeMap<>();
        try {
            while (cells.next()) {
                rows.put(lines.number(), cells.all());
            }
            return rows;
        } catch (BadInputException quoteCutBySample) {
            return rows;
        }
    }

    boolean hasDateApart() {
        return firstRows.stream().limit(5).anyMatch(row -> TimeReader.followsDate(row, layout.placeOf(Column.TIME)));
    }

    List<String> firstCells(Column column) {
        return firstRows.stream().map(row -> layout.cell(row, column)).toList();
    }

    private static BadInputException unrecognised(Reading reading, byte[] sample) {
        String first = new String(sample, StandardCharsets.UTF_8)
                .strip()
                .lines()
                .findFirst()
                .orElse("");
        Map<Column, String> named = reading.options().columns();
        return new BadInputException(
                reading.input().file() + ":1: found no time and video columns in '" + TextFile.shorten(first) + "'"
                        + (named.isEmpty() ? "" : " (looking for " + named.values() + ")")
                        + ". Name them by header or number, as in --columns time=1,video=2 "
                        + "(workload.columns), or give --format.");
    }
}
