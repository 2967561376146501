package dev.matinee.harness.trace.table;

import dev.matinee.core.BadInputException;
import dev.matinee.harness.trace.row.ColumnMapping;
import dev.matinee.harness.trace.row.ReadContext;
import dev.matinee.harness.trace.row.RowOptions;
import dev.matinee.harness.trace.row.TimeColumnReader;
import dev.matinee.harness.trace.row.TraceColumn;
import dev.matinee.harness.trace.text.CsvTokenizer;
import dev.matinee.harness.trace.text.LineReader;
import dev.matinee.harness.trace.text.TextFile;
import dev.matinee.harness.trace.text.TextSample;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The structure of a delimited file, detected from a sample of its start: the separator, where the table begins below
 * any title lines, and its columns.
 *
 * @param firstLine the number, from 1, of the line that holds the header or else the first request
 * @param firstRows the sample's rows from that line on, for decisions that need several rows
 */
record CsvDialect(char separator, long firstLine, ColumnMapping mapping, List<List<String>> firstRows) {
    private static final int MAX_TITLE_ROWS = 50;

    /** As a separator, this makes each line a single cell. */
    private static final char WHOLE_LINE = '\n';

    private static final List<TraceColumn> DEFAULT_ORDER =
            List.of(TraceColumn.TIME, TraceColumn.VIDEO, TraceColumn.SIZE, TraceColumn.CLIENT);

    /**
     * Tries each of the separators, and returns the dialect whose table starts earliest. Blanks are tried only if no
     * separator fits, because almost any title contains blanks.
     */
    static CsvDialect detect(ReadContext context, TextSample sample, String separators) {
        RowOptions options = context.options();
        return separators
                .chars()
                .mapToObj(separator -> trySeparator((char) separator, sample, options))
                .flatMap(Optional::stream)
                // A decimal comma can look like a separator, so on a tie the comma loses.
                .min(Comparator.comparingLong(CsvDialect::firstLine)
                        .thenComparing(dialect -> dialect.separator() == ','))
                .or(() -> trySeparator(CsvTokenizer.BLANKS, sample, options))
                .or(() -> trySeparator(WHOLE_LINE, sample, options))
                .orElseThrow(() -> unrecognised(context, sample, separators));
    }

    /** Returns the dialect if, with this separator, one of the first rows is a header or a request. */
    private static Optional<CsvDialect> trySeparator(char separator, TextSample sample, RowOptions options) {
        NavigableMap<Long, List<String>> rows = rowsOf(separator, sample);
        List<String> above = List.of();
        for (long line : rows.keySet().stream().limit(MAX_TITLE_ROWS).toList()) {
            List<List<String>> table = List.copyOf(rows.tailMap(line).values());
            Optional<ColumnMapping> mapping = table.get(0).size() == 1 && separator != WHOLE_LINE
                    ? Optional.empty()
                    : HeaderMatcher.match(table, options)
                            .or(() -> byPosition(table.get(0), options).filter(any -> firstRowResemblesNext(table)));
            if (mapping.isPresent()) {
                // The row above looks like a header whose names were not recognised. The default order of columns would
                // then be a blind guess, so it is not used.
                boolean belowUnknownHeader = above.size() > 1
                        && !above.get(0).startsWith("#")
                        && above.size() >= table.get(0).size();
                return Optional.of(new CsvDialect(separator, line, mapping.get(), table))
                        .filter(dialect -> dialect.hasHeader() || !belowUnknownHeader || options.numbersTimeAndVideo());
            }
            above = table.get(0);
        }
        return Optional.empty();
    }

    /**
     * Returns the mapping if this row is a request. The columns are those that the user numbered or, if there are none,
     * those of the default order.
     */
    private static Optional<ColumnMapping> byPosition(List<String> row, RowOptions options) {
        Map<TraceColumn, Integer> indexes = new EnumMap<>(TraceColumn.class);
        options.columns()
                .keySet()
                .forEach(column -> options.numberOf(column).ifPresent(index -> indexes.put(column, index)));
        if (indexes.isEmpty()) {
            // If the date and the time of day are separate cells, the time column is the second of them.
            int first = TimeColumnReader.followsDate(row, 1) ? 1 : 0;
            IntStream.range(0, Math.min(DEFAULT_ORDER.size(), row.size() - first))
                    .forEach(i -> indexes.put(DEFAULT_ORDER.get(i), first + i));
            indexes.keySet().removeAll(options.columns().keySet());
        }
        int time = indexes.getOrDefault(TraceColumn.TIME, row.size());
        boolean hasTime = time < row.size() && isTime(row, time);
        boolean needsNoTime = options.numbersTimeAndVideo() && options.excludes(TraceColumn.TIME);
        return (hasTime || needsNoTime) && indexes.getOrDefault(TraceColumn.VIDEO, row.size()) < row.size()
                ? Optional.of(new ColumnMapping(indexes, List.of()))
                : Optional.empty();
    }

    static boolean isTime(List<String> row, int index) {
        return TimeColumnReader.isTime(row.get(index)) || TimeColumnReader.followsDate(row, index);
    }

    /**
     * Whether one of the next five rows has the same shape as the first, or there are too few rows to tell. This tells
     * a request from a title that starts with a number, such as "2024 report".
     */
    private static boolean firstRowResemblesNext(List<List<String>> rows) {
        return rows.size() < 3
                || rows.stream()
                        .skip(1)
                        .limit(5)
                        .anyMatch(row -> row.size() == rows.get(0).size()
                                && TimeColumnReader.isTime(row.get(0))
                                        == TimeColumnReader.isTime(rows.get(0).get(0)));
    }

    /** Returns the sample's rows by line number. A quoted cell that the end of the sample cuts off ends the rows. */
    private static NavigableMap<Long, List<String>> rowsOf(char separator, TextSample sample) {
        LineReader lines = sample.reader();
        CsvTokenizer cells = new CsvTokenizer(lines, separator);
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

    boolean hasHeader() {
        return !mapping.names().isEmpty();
    }

    private static BadInputException unrecognised(ReadContext context, TextSample sample, String separators) {
        Map<TraceColumn, String> named = context.options().columns();
        List<List<String>> rows = (separators + CsvTokenizer.BLANKS)
                .chars()
                .mapToObj(separator ->
                        tableIn(List.copyOf(rowsOf((char) separator, sample).values())))
                .filter(table -> !table.isEmpty())
                .findFirst()
                .orElse(List.of());
        return new BadInputException(context.input().file() + ":1: found no time and video columns in '"
                + TextFile.shorten(sample.lines().stream().findFirst().orElse("")) + "'"
                + (named.isEmpty() ? "" : " (looking for " + named.values() + ")") + ". "
                + (rows.isEmpty()
                        ? "If it is a log, give its nginx log_format with --log-format."
                        : new ColumnAdvice(sample, rows).text(context.options())));
    }

    /** Returns the rows that have the most common number of cells, or none unless most have it and it is above one. */
    private static List<List<String>> tableIn(List<List<String>> rows) {
        return rows.stream().collect(Collectors.groupingBy(List::size)).values().stream()
                .filter(alike -> alike.get(0).size() > 1 && 2 * alike.size() > rows.size())
                .findFirst()
                .orElse(List.of());
    }
}
