package dev.matinee.harness.trace.row;

import dev.matinee.core.BadInputException;
import dev.matinee.harness.trace.block.BlockBuilder;
import dev.matinee.harness.trace.text.DecompressingInput;
import dev.matinee.harness.trace.text.LineReader;
import dev.matinee.harness.trace.text.RowCells;
import dev.matinee.harness.trace.text.TextFile;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * What a format's reader needs to read one file.
 *
 * @param requests is shared by all files of the trace, and has the tables that turn ids into keys
 * @param sizeRule takes the requests for whole videos
 * @param skippedRows counts this file's rows that are not requests
 * @param notes receives warnings for the user, and puts the file's name in front of them
 */
public record ReadContext(
        DecompressingInput input,
        RowOptions options,
        BlockBuilder requests,
        MissingSizeRule sizeRule,
        RowFilter filter,
        SkippedRows skippedRows,
        Consumer<String> notes) {
    public static ReadContext of(
            DecompressingInput input, RowOptions options, BlockBuilder requests, Consumer<String> traceNotes) {
        Consumer<String> notes = note -> traceNotes.accept(input.file() + ": " + note);
        SkippedRows skippedRows = new SkippedRows(input.file(), requests);
        return new ReadContext(
                input,
                options,
                requests,
                new MissingSizeRule(input.file(), options.sizeUse(), requests, skippedRows, notes),
                new RowFilter(options.conditions()),
                skippedRows,
                notes);
    }

    /** Returns a new line reader over the input. It reads ahead, so a format must use only one. */
    public LineReader lines() {
        return new LineReader(input.file(), input.stream());
    }

    /** Returns whether the row meets the user's conditions, and counts it as left out if it does not. */
    public boolean keeps(ColumnMapping mapping, RowCells cells, long line) {
        if (filter.accepts(mapping, cells)) {
            return true;
        }
        skippedRows.add(SkippedRows.Reason.FILTERED, line);
        return false;
    }

    /** Rejects the file if {@code --where} names a column that neither this mapping nor an earlier one has. */
    public void requireFilteredColumns(ColumnMapping mapping) {
        filter.lookForColumnsIn(mapping);
        filter.unknownColumn().ifPresent(name -> {
            throw unknownColumn(name, mapping.names());
        });
    }

    /** Returns the error for a column that the user has named and the file lacks, for the caller to throw. */
    public BadInputException unknownColumn(String name, List<String> names) {
        return invalid("no column is called '" + name + "'. "
                + (names.isEmpty() ? "There is no header, so use numbers from 1." : "It has: " + list(names)));
    }

    /** Returns names from a file as a list that is safe to print. */
    public static String list(List<String> names) {
        return names.stream().limit(60).map(TextFile::shorten).collect(Collectors.joining(", "));
    }

    /** Returns an error that names the file, for the caller to throw. */
    public BadInputException invalid(String cause) {
        return new BadInputException(input.file() + ": " + cause);
    }

    /**
     * Warns if the last line has no line break. A row that was cut short can still look complete, so this is only a
     * warning.
     */
    public void noteIfTruncated(LineReader lines) {
        if (lines.lacksLineBreak()) {
            notes.accept("its last line has no line break, so the file may be truncated");
        }
    }
}
