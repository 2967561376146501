package dev.matinee.harness.trace.table;

import dev.matinee.harness.trace.block.BlockBuilder;
import dev.matinee.harness.trace.row.ColumnMapping;
import dev.matinee.harness.trace.row.ReadContext;
import dev.matinee.harness.trace.row.SkippedRows;
import dev.matinee.harness.trace.row.TraceColumn;
import dev.matinee.harness.trace.text.CsvTokenizer;
import dev.matinee.harness.trace.text.LineReader;
import dev.matinee.harness.trace.text.RowCells;
import dev.matinee.harness.trace.text.TextSample;
import java.util.List;
import java.util.Map;

/**
 * Reads a trace that has one video id on each line and nothing else, as those of Jiang and Zhang's paper on LIRS do. It
 * has no sizes, and its requests are taken to be one second apart. A header, and comments that start with "# ", are
 * skipped. So is a line with only a star, which some LIRS traces have between block numbers.
 */
public final class IdListReader {
    private static final ColumnMapping COLUMNS = new ColumnMapping(Map.of(TraceColumn.VIDEO, 0), List.of("video"));

    private IdListReader() {}

    /** Whether over two thirds of the lines are one word with no separator in it, perhaps followed by empty cells. */
    public static boolean fits(List<String> lines) {
        return 3
                        * lines.stream()
                                .filter(line -> line.matches("[^\\s,;|]+[,;]*"))
                                .count()
                > 2L * lines.size();
    }

    /** Reads the whole file, and returns its column mapping in the syntax of {@code --columns}. */
    public static String read(ReadContext context, TextSample sample) {
        context.requireFilteredColumns(COLUMNS);
        context.sizeRule().declareNoSizes();
        boolean hasBlockNumbers = sample.lines().stream().allMatch(line -> line.matches("\\d+|\\*|# .*"));
        LineReader lines = context.lines();
        // With a line break as the separator, each line is a single cell.
        CsvTokenizer cells = new CsvTokenizer(lines, '\n');
        while (cells.next()) {
            long key = cells.plainNumber(0);
            // Drops the commas or semicolons that a spreadsheet writes for empty columns.
            String id = key == RowCells.NOT_PLAIN ? cells.text(0).replaceFirst("(?<![,;])[,;]++$", "") : "";
            if (context.skippedRows().acceptedRows() == 0 && isHeader(id)) {
                context.notes().accept("line " + lines.number() + " is taken for a header");
            } else if (hasBlockNumbers && id.equals("*")) {
                context.skippedRows().add(SkippedRows.Reason.NOT_A_REQUEST, lines.number());
            } else if (key != RowCells.NOT_PLAIN || !(id.isEmpty() || id.startsWith("# "))) {
                add(
                        context,
                        key == RowCells.NOT_PLAIN ? context.requests().videos().keyOf(id) : key,
                        cells,
                        lines);
            }
        }
        context.noteIfTruncated(lines);
        return COLUMNS.describeByNumbers();
    }

    /**
     * A short word such as "page" or "item" may be an id, so of the less usual names only those ending in "id" count.
     */
    private static boolean isHeader(String line) {
        String name = TraceColumn.comparable(line);
        return !line.isEmpty()
                && (HeaderMatcher.isUsualVideoName(line)
                        || (name.endsWith("id") && TraceColumn.VIDEO.names().contains(name)));
    }

    private static void add(ReadContext context, long videoKey, RowCells cells, LineReader lines) {
        if (context.keeps(COLUMNS, cells, lines.number())) {
            context.sizeRule()
                    .add(context.sizeRule().syntheticMicros(), videoKey, 0, BlockBuilder.NO_KEY, lines.number());
        }
    }
}
