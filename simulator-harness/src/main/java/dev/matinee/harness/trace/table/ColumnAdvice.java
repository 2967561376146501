package dev.matinee.harness.trace.table;

import dev.matinee.harness.trace.log.LogFormatGuess;
import dev.matinee.harness.trace.row.RowOptions;
import dev.matinee.harness.trace.row.TimeColumnReader;
import dev.matinee.harness.trace.row.TraceColumn;
import dev.matinee.harness.trace.text.RowCells;
import dev.matinee.harness.trace.text.TextFile;
import dev.matinee.harness.trace.text.TextSample;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Builds the end of the message with which a table is rejected when its columns are unknown or doubtful: its first rows
 * with their columns numbered, and the {@code --columns} that their contents suggest. The suggestion is only shown, and
 * never applied, so the user sees the rows before any figure rests on it.
 */
final class ColumnAdvice {
    private static final int SHOWN_ROWS = 4;
    private static final int SHOWN_COLUMNS = 30;
    private static final int SHOWN_CHARS = 32;

    private final TextSample sample;
    private final List<List<String>> rows;
    private final List<String> header;
    private final List<ColumnProfile> unassigned;
    private final Map<TraceColumn, ColumnProfile> suggested = new EnumMap<>(TraceColumn.class);

    /** Creates the advice for a table that has these rows, of which there must be at least one. */
    ColumnAdvice(TextSample sample, List<List<String>> rows) {
        this.sample = sample;
        this.rows = rows;
        this.header = startsWithHeader(rows) ? rows.get(0) : List.of();
        this.unassigned = new ArrayList<>(ColumnProfile.of(rows.subList(header.isEmpty() ? 0 : 1, rows.size())));
        suggestColumns();
    }

    /** Whether the first row has no number or date, and the second has one. */
    private static boolean startsWithHeader(List<List<String>> rows) {
        return rows.size() > 1
                && rows.get(0).stream().noneMatch(TimeColumnReader::isTime)
                && rows.get(1).stream().anyMatch(TimeColumnReader::isTime);
    }

    /** Assigns the columns whose kind is the most evident first, so that the video is chosen among the others. */
    private void suggestColumns() {
        assignFirst(TraceColumn.TIME, ColumnProfile::holdsAdvancingClockTimes);
        assignFirst(TraceColumn.TIME, column -> column.holdsClockTimes() && column.index() != 2);
        assignFirst(TraceColumn.TIME, column -> column.isOrdered() && column.distinct() > 2);
        assignFirst(TraceColumn.METHOD, ColumnProfile::holdsMethods);
        assignFirst(TraceColumn.STATUS, ColumnProfile::holdsOnlyCommonStatuses);
        assignFirst(TraceColumn.CLIENT, ColumnProfile::holdsAddresses);
        assignFirst(TraceColumn.CLIENT, ColumnProfile::holdsClientNames);
        assignFirst(TraceColumn.RANGE, ColumnProfile::holdsByteRanges);
        assignFirst(
                TraceColumn.VIDEO,
                column -> column.holdsUrls() && (column.distinct() > 1 || suggested.containsKey(TraceColumn.RANGE)));
        unassigned.removeIf(column -> column.holdsAddresses() || column.holdsDiskOperations() || column.isBlank());
        suggestVideoAndSize();
    }

    private void suggestVideoAndSize() {
        // A video's size has as many values as its id. Of such columns, the id is the one with text or smaller numbers.
        assignBest(
                TraceColumn.VIDEO,
                column -> true,
                Comparator.comparing((ColumnProfile column) -> column.repeats() > 0 && column.distinct() > 1)
                        .thenComparing(ColumnProfile::distinct)
                        .thenComparing(column -> !column.holdsNumbers())
                        .thenComparing(ColumnProfile::holdsDenseNumbers)
                        .thenComparing(column -> -column.index()));
        ColumnProfile video = suggested.get(TraceColumn.VIDEO);
        boolean hasRanges = suggested.containsKey(TraceColumn.RANGE);
        assignBest(
                TraceColumn.SIZE,
                column -> video != null
                        && column.holdsSizes()
                        && column.largestSize() >= DefaultOrderCheck.MIN_LIKELY_SIZE
                        && (hasRanges
                                || video.repeats() == 0
                                || column.followsFrom(video)
                                || (!column.holdsDenseNumbers()
                                        && column.roughly().followsFrom(video))),
                Comparator.comparingLong(ColumnProfile::largestSize));
    }

    private void assignFirst(TraceColumn column, Predicate<ColumnProfile> fits) {
        assignBest(column, fits, Comparator.comparingInt(profile -> -profile.index()));
    }

    /** Suggests the greatest of the unassigned columns that fit, unless the column has a suggestion already. */
    private void assignBest(TraceColumn column, Predicate<ColumnProfile> fits, Comparator<ColumnProfile> order) {
        if (!suggested.containsKey(column)) {
            unassigned.stream().filter(fits).max(order).ifPresent(best -> {
                suggested.put(column, best);
                unassigned.remove(best);
            });
        }
    }

    /** Returns the advice, which starts with a sentence and has several lines. */
    String text(RowOptions options) {
        return "Its first rows are:\n" + numberedRows()
                + LogFormatGuess.of(sample)
                        .map(format -> "They look like a log. Give its nginx log_format, which seems to "
                                + "be:\n  --log-format '" + format + "'")
                        .orElseGet(() -> columnsAdvice(options));
    }

    private String columnsAdvice(RowOptions options) {
        String advice = suggested.containsKey(TraceColumn.VIDEO)
                ? "Say which column is which (workload.columns). These rows suggest:\n  --columns " + suggestion()
                : "If it is a trace, name its format with --format or --log-format.";
        boolean lacksSizes = suggested.containsKey(TraceColumn.VIDEO)
                && !suggested.containsKey(TraceColumn.SIZE)
                && options.sizeUse() == RowOptions.SizeUse.REQUIRED;
        return advice + (lacksSizes ? " --size 10MB" : "");
    }

    private String suggestion() {
        String columns = suggested.entrySet().stream()
                .map(entry -> entry.getKey().label() + "=" + referenceTo(entry.getValue()))
                .collect(Collectors.joining(","));
        return (suggested.containsKey(TraceColumn.TIME) ? "" : "time=none,") + columns;
    }

    /** Returns the column's name if it has one that needs no quoting in a shell, and otherwise its number. */
    private String referenceTo(ColumnProfile column) {
        String name = RowCells.of(header).text(column.index()).replace(' ', '_');
        return name.matches("[a-zA-Z][\\w.-]*") && !name.matches("none|auto")
                ? name
                : String.valueOf(column.index() + 1);
    }

    private String numberedRows() {
        List<List<String>> shown = new ArrayList<>(rows.subList(0, Math.min(SHOWN_ROWS, rows.size())));
        int columns = Math.min(
                SHOWN_COLUMNS, shown.stream().mapToInt(List::size).max().orElse(0));
        shown.add(0, IntStream.rangeClosed(1, columns).mapToObj(String::valueOf).toList());
        List<StringBuilder> lines =
                shown.stream().map(row -> new StringBuilder()).toList();
        for (int column = 0; column < columns; column++) {
            int start = lines.stream().mapToInt(StringBuilder::length).max().orElse(0) + 2;
            for (int row = 0; row < shown.size(); row++) {
                lines.get(row)
                        .append(" ".repeat(start - lines.get(row).length()))
                        .append(TextFile.shorten(RowCells.of(shown.get(row)).text(column), SHOWN_CHARS));
            }
        }
        return lines.stream()
                .map(line -> line.toString().stripTrailing() + "\n")
                .collect(Collectors.joining());
    }
}
