package dev.matinee.harness.trace;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.BadInputException;
import dev.matinee.core.settings.Unit;
import dev.matinee.harness.text.TextFile;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Reads a delimited trace. A row that cannot be read stops the reading: none is left out unsaid. */
final class CsvTrace {
    /** With a point or a comma, one of these is a thousand in some countries and one in others. */
    private static final Pattern AMBIGUOUS_SIZE = Pattern.compile("\\d{1,3}(,\\d{3}(?!\\d).*|\\.\\d{3}(\\..*)?)");

    private static final Pattern THOUSANDS = Pattern.compile("\\d{1,3}(,\\d{3})+(\\.\\d*)?");

    private final TraceOptions options;
    private final Rows rows;
    private final Layout layout;
    private final TimeReader times;
    private final Trace.Builder trace;
    private final Consumer<String> notes;
    private boolean lineBreakNoted;

    private CsvTrace(TraceOptions options, Rows rows, Layout layout, Consumer<String> notes) {
        this.options = options;
        this.rows = rows;
        this.layout = layout;
        this.notes = notes;
        this.times = new TimeReader(options.timeScale(), layout.cell(layout.header(), Column.TIME), notes);
        this.trace = new Trace.Builder(layout.has(Column.CLIENT));
    }

    static Trace read(TraceOptions options, Consumer<String> notes) {
        Consumer<String> fileNotes = note -> notes.accept(options.file() + ": " + note);
        try (BufferedReader text = TextFile.open(options.file())) {
            TableStart start = TableStart.find(text, options);
            Rows rows = new Rows(options.file(), text, start.separator());
            return new CsvTrace(options, rows, start.layout(), fileNotes).readFrom(start.line());
        } catch (IOException e) {
            throw TextFile.unreadable(options.file(), e);
        } catch (UncheckedIOException e) {
            throw TextFile.unreadable(options.file(), requireNonNull(e.getCause()));
        }
    }

    private Trace readFrom(long firstLine) {
        List<String> row = rows.next();
        while (rows.line() < firstLine) {
            if (!row.get(0).startsWith("#")) {
                notes.accept("line " + rows.line() + " is taken for a title");
            }
            row = rows.next();
        }
        checkColumns();
        for (row = layout.hasHeader() ? rows.next() : row; !row.isEmpty(); row = rows.next()) {
            if (!isComment(row)) {
                add(row);
            }
        }
        if (trace.isEmpty()) {
            throw new BadInputException(options.file() + ": has a header, but no requests");
        }
        return trace.build();
    }

    private void checkColumns() {
        layout.missing(options.columns()).ifPresent(name -> {
            throw rows.invalid("no column is called '" + name + "'. The header has: "
                    + (layout.hasHeader() ? String.join(", ", layout.header()) : "no names; use numbers from 1"));
        });
        if (!layout.has(Column.SIZE) && options.sizeBytes().isEmpty()) {
            throw rows.invalid("found no size column. Give every video a size, as in --size 10MB (workload.size), "
                    + "or name the column, as in --columns size=3 (workload.columns).");
        }
        if (layout.has(Column.SIZE) && options.sizeBytes().isPresent()) {
            notes.accept("the size column is not used, as one size was given for all videos");
        }
        if (!layout.hasHeader() && options.columns().isEmpty()) {
            notes.accept("has no header, and is read as --columns " + layout.describe());
        } else if (options.columns().isEmpty() && !layout.unused().isEmpty()) {
            notes.accept("is read as --columns " + layout.describe() + ", without "
                    + TextFile.shorten("" + layout.unused()));
        }
    }

    /** An id in the first column may start with # too, but then the row has a time. */
    private boolean isComment(List<String> row) {
        return row.get(0).startsWith("#") && !TimeReader.isTime(layout.cell(row, Column.TIME));
    }

    private void add(List<String> row) {
        if (layout.hasHeader() && row.size() > layout.width()) {
            throw rows.invalid("has " + row.size() + " cells, but the header has " + layout.width()
                    + ". A cell that holds the separator needs quotes.");
        }
        if (!lineBreakNoted && row.stream().anyMatch(cell -> cell.indexOf('\n') >= 0)) {
            lineBreakNoted = true;
            notes.accept("line " + rows.line() + " has a quoted cell that runs over several lines");
        }
        String time = required(row, Column.TIME);
        if (rows.isCommaSeparated() && THOUSANDS.matcher(time).matches()) {
            throw expected("a time whose comma cannot be a thousands separator", time);
        }
        long micros = times.micros(time)
                .orElseThrow(() ->
                        expected("a time like those before it: a number, or a date as in 2024-05-17T10:05:03Z", time));
        String client = layout.has(Column.CLIENT) ? required(row, Column.CLIENT) : "";
        trace.add(micros, required(row, Column.VIDEO), options.sizeBytes().orElseGet(() -> size(row)), client);
    }

    private long size(List<String> row) {
        String size = required(row, Column.SIZE);
        if (AMBIGUOUS_SIZE.matcher(size).matches()) {
            throw expected("a size whose point or comma cannot be a thousands separator", size);
        }
        return Unit.BYTES
                .parse(size.replace(',', '.'))
                .filter(bytes -> bytes > 0)
                .orElseThrow(() -> expected("a size above zero, in whole bytes or with a unit as in 1.5GB", size));
    }

    private String required(List<String> row, Column column) {
        String cell = layout.cell(row, column);
        if (cell.isEmpty()) {
            throw rows.invalid("has no " + column.label() + " (the columns are " + layout.describe() + ")");
        }
        if (cell.indexOf('\n') >= 0 || cell.indexOf('\r') >= 0) {
            throw rows.invalid("the " + column.label() + " runs over several lines; is a quote left open?");
        }
        return cell;
    }

    private BadInputException expected(String accepted, String found) {
        return rows.invalid("expected " + accepted + ", but found '" + TextFile.shorten(found) + "'");
    }
}
