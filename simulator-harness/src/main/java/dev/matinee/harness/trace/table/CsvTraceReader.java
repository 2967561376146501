package dev.matinee.harness.trace.table;

import dev.matinee.harness.trace.row.ColumnMapping;
import dev.matinee.harness.trace.row.ReadContext;
import dev.matinee.harness.trace.row.RequestCollector;
import dev.matinee.harness.trace.row.RowOptions;
import dev.matinee.harness.trace.row.TimeColumnReader;
import dev.matinee.harness.trace.row.TraceColumn;
import dev.matinee.harness.trace.text.CsvTokenizer;
import dev.matinee.harness.trace.text.LineReader;
import dev.matinee.harness.trace.text.TextFile;
import dev.matinee.harness.trace.text.TextSample;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Reads a trace that is a table with a row for each request: CSV, TSV, or columns separated by blanks.
 * {@link CsvDialect} detects the table's structure first, and a {@link RequestCollector} turns its rows into requests.
 */
public final class CsvTraceReader {
    private final ReadContext context;
    private final CsvDialect dialect;
    private final ColumnMapping mapping;
    private final LineReader lines;
    private final CsvTokenizer cells;
    private final TimeColumnReader times;
    private final RequestCollector collector;
    private final int maxCells;
    private boolean lineBreakNoted;

    private CsvTraceReader(ReadContext context, CsvDialect dialect, ColumnMapping mapping) {
        this.context = context;
        this.dialect = dialect;
        this.mapping = mapping;
        this.lines = context.lines();
        this.cells = new CsvTokenizer(lines, dialect.separator());
        this.times = new TimeColumnReader(context, lines, mapping, dialect.firstRows(), dialect.separator());
        this.collector = new RequestCollector(context, lines, times);
        this.maxCells = dialect.hasHeader() ? mapping.names().size() : Integer.MAX_VALUE;
    }

    /**
     * Reads the whole file, and returns its column mapping in the syntax of {@code --columns}.
     *
     * @param separators the characters to try as the separator before blanks are tried
     * @param orderIsKnown whether the user has named a format whose columns are in the default order
     */
    public static String read(ReadContext context, TextSample sample, String separators, boolean orderIsKnown) {
        CsvDialect dialect = CsvDialect.detect(context, sample, separators);
        boolean guessesOrder = !dialect.hasHeader() && !context.options().numbersAnyColumn() && !orderIsKnown;
        ColumnMapping found = guessesOrder ? checkedDefaultOrder(context, sample, dialect) : dialect.mapping();
        boolean ignoresSizes = context.options().sizeUse() == RowOptions.SizeUse.REPLACED && !found.hasRanges();
        CsvTraceReader reader =
                new CsvTraceReader(context, dialect, ignoresSizes ? found.without(TraceColumn.SIZE) : found);
        reader.skipTitle();
        reader.checkColumns(found);
        reader.readRows();
        return found.describeByNumbers();
    }

    /**
     * Returns the default order without a size column that holds none, and rejects the file if the order is doubtful.
     */
    private static ColumnMapping checkedDefaultOrder(ReadContext context, TextSample sample, CsvDialect dialect) {
        ColumnMapping mapping = dialect.mapping();
        List<ColumnProfile> columns = ColumnProfile.of(dialect.firstRows());
        new DefaultOrderCheck(columns, mapping.indexOf(TraceColumn.TIME))
                .doubt()
                .ifPresent(doubt -> {
                    throw context.invalid(
                            "has no header, and does not seem to be time, video, size and client in that order: "
                                    + doubt + ". "
                                    + new ColumnAdvice(sample, dialect.firstRows()).text(context.options())
                                    + "\nIf the default order is right after all, give the columns "
                                    + mapping.describeByNumbers());
                });
        Optional<ColumnProfile> size = Optional.of(mapping.indexOf(TraceColumn.SIZE))
                .filter(index -> index >= 0)
                .map(columns::get);
        return size.filter(column -> !column.isBlank() && !column.holdsSizes()).isPresent()
                ? mapping.without(TraceColumn.SIZE)
                : mapping;
    }

    /** Moves the tokenizer to the table's first row. */
    private void skipTitle() {
        while (cells.next() && lines.number() < dialect.firstLine()) {
            if (!isComment()) {
                context.notes().accept("line " + lines.number() + " is taken for a title");
            }
        }
    }

    private void checkColumns(ColumnMapping found) {
        RowOptions options = context.options();
        options.columns().forEach((column, name) -> {
            if (!options.excludes(column) && !found.has(column)) {
                throw context.unknownColumn(name, found.names());
            }
        });
        context.requireFilteredColumns(mapping);
        if (!found.hasSizes()) {
            context.sizeRule().declareNoSizes();
        }
        if (found.has(TraceColumn.SIZE) && !mapping.has(TraceColumn.SIZE)) {
            context.notes().accept("the size column is not used, as one size was given for all videos");
        }
        if (options.columns().isEmpty()) {
            noteColumns(found);
        }
    }

    private void noteColumns(ColumnMapping found) {
        Set<Integer> used = found.columns().map(found::indexOf).collect(Collectors.toCollection(HashSet::new));
        if (times.hasSeparateDateColumn()) {
            used.add(found.indexOf(TraceColumn.TIME) - 1);
        }
        List<String> unused = IntStream.range(0, found.names().size())
                .filter(index -> !used.contains(index))
                .mapToObj(index -> HeaderMatcher.normalise(found.names().get(index)))
                .toList();
        if (!dialect.hasHeader()) {
            context.notes().accept("has no header, and is read as --columns " + found.describeByNumbers());
        } else if (!unused.isEmpty() || !found.isPlain()) {
            context.notes()
                    .accept("is read as --columns " + found.describeByNumbers()
                            + (unused.isEmpty() ? "" : ", without " + TextFile.shorten("" + unused)));
        }
    }

    private void readRows() {
        boolean hasTime = mapping.has(TraceColumn.TIME);
        // The tokenizer is on the table's first row, which is a request unless it is the header.
        for (boolean more = !dialect.hasHeader() || cells.next(); more; more = cells.next()) {
            if (cells.count() > maxCells) {
                collector.skipMalformed(
                        cells, "more cells than the header has; one that holds the separator needs quotes");
            } else if (hasTime || !isComment()) {
                checkLineBreaks();
                collector.add(mapping, cells);
            }
        }
        collector.finish();
    }

    private void checkLineBreaks() {
        if (!cells.spansLines()) {
            return;
        }
        if (Stream.of(TraceColumn.VIDEO, TraceColumn.CLIENT)
                .anyMatch(id -> mapping.text(cells, id).lines().count() > 1)) {
            throw lines.invalid("an id runs over several lines; is a quote left open?");
        }
        if (!lineBreakNoted) {
            lineBreakNoted = true;
            context.notes().accept("line " + lines.number() + " has a quoted cell that runs over several lines");
        }
    }

    private boolean isComment() {
        return cells.text(0).startsWith("#");
    }
}
