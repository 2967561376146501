package dev.matinee.harness.trace.table;

import dev.matinee.harness.trace.block.BlockBuilder;
import dev.matinee.harness.trace.row.ColumnMapping;
import dev.matinee.harness.trace.row.MissingSizeRule;
import dev.matinee.harness.trace.row.ReadContext;
import dev.matinee.harness.trace.row.TraceColumn;
import dev.matinee.harness.trace.text.CsvTokenizer;
import dev.matinee.harness.trace.text.DecimalParser;
import dev.matinee.harness.trace.text.LineReader;
import dev.matinee.harness.trace.text.RowCells;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Reads the traces of Megiddo and Modha, "ARC: A Self-Tuning, Low Overhead Replacement Cache". A row has the first
 * block, the number of blocks, a field that is not used, and the row's number. It stands for one request for each of
 * its blocks, which have 512 bytes. There are no times, so the requests are taken to be one second apart.
 */
public final class ArcTraceReader {
    private static final long BLOCK_BYTES = 512;
    private static final long MAX_BLOCKS = 1 << 20;
    private static final Pattern ROW = Pattern.compile("\\d{1,18}[ \\t]+[1-9]\\d{0,5}([ \\t]+\\d{1,18}){2}");
    private static final ColumnMapping COLUMNS =
            new ColumnMapping(Map.of(TraceColumn.VIDEO, 0), List.of("first_block", "blocks", "unused", "number"));

    private ArcTraceReader() {}

    /**
     * Whether nearly all lines are four whole numbers, of which the last rises, and the first three cannot be a time, a
     * video and a size. They cannot if the third is always zero, or if the first jumps about while the last counts
     * rows.
     */
    public static boolean fits(List<String> lines) {
        List<List<String>> rows = lines.stream()
                .filter(ROW.asMatchPredicate())
                .map(line -> List.of(line.split("\\s+")))
                .toList();
        if (5L * rows.size() <= 4L * lines.size()) {
            return false;
        }
        List<ColumnProfile> columns = ColumnProfile.of(rows);
        ColumnProfile number = columns.get(3);
        boolean countsRows = number.repeats() == 0 && number.holdsDenseNumbers();
        return number.isOrdered()
                && (columns.get(2).largestSize() == 0
                        || (countsRows && !columns.get(0).isOrdered()));
    }

    /** Reads the whole file. Returns empty text, since {@code --columns} cannot describe this format. */
    public static String read(ReadContext context) {
        context.requireFilteredColumns(COLUMNS);
        context.notes().accept("is read as an ARC trace: each row asks for a run of 512-byte blocks");
        LineReader lines = context.lines();
        CsvTokenizer cells = new CsvTokenizer(lines, CsvTokenizer.BLANKS);
        while (cells.next()) {
            long first = numberIn(cells, 0);
            long blocks = numberIn(cells, 1);
            if (first >= 0 && blocks > 0 && blocks <= MAX_BLOCKS) {
                addRun(context, cells, lines, first, blocks);
            } else if (!cells.text(0).startsWith("#")) {
                context.skippedRows().addMalformed(lines, "expected a first block and a number of blocks");
            }
        }
        context.noteIfTruncated(lines);
        return "";
    }

    private static long numberIn(RowCells cells, int index) {
        long plain = cells.plainNumber(index);
        return plain == RowCells.NOT_PLAIN ? DecimalParser.scaled(cells.text(index), 0) : plain;
    }

    private static void addRun(ReadContext context, RowCells cells, LineReader lines, long first, long blocks) {
        if (context.keeps(COLUMNS, cells, lines.number())) {
            MissingSizeRule requests = context.sizeRule();
            for (long block = first; block < first + blocks; block++) {
                requests.add(requests.syntheticMicros(), block, BLOCK_BYTES, BlockBuilder.NO_KEY, lines.number());
            }
        }
    }
}
