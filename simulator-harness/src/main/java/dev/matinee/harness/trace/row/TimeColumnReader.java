package dev.matinee.harness.trace.row;

import dev.matinee.core.settings.Unit;
import dev.matinee.harness.trace.text.DateParser;
import dev.matinee.harness.trace.text.DecimalParser;
import dev.matinee.harness.trace.text.LineReader;
import dev.matinee.harness.trace.text.RowCells;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/**
 * Parses the cells of a file's time column into microseconds. The first time in the file decides whether all are
 * numbers or all are dates. Numbers are in a {@link TimeScale}, which is guessed from the first one unless the user has
 * set it.
 */
public final class TimeColumnReader {
    /** The result for a cell that is not a valid time. */
    static final long NO_TIME = Long.MIN_VALUE;

    /** The bound on a time's magnitude: over 3,000 years, yet the difference of two times still fits a long. */
    static final long LIMIT_MICROS = 100_000_000_000_000_000L;

    /** Matches a number whose commas may separate thousands, such as {@code 1,000} or {@code 12,345,678.9}. */
    private static final Pattern COMMA_GROUPED = Pattern.compile("[1-9]\\d{0,2}(,\\d{3})+(\\.\\d*)?");

    /** Matches text that starts with hours and minutes, such as {@code 9:30}. */
    private static final Pattern TIME_OF_DAY = Pattern.compile("\\d{1,2}:\\d{2}.*");

    /**
     * Matches a number from 30000 to 59999 with a fraction. That may be a spreadsheet's date from 1982 to 2064, counted
     * in days, with the time of day as the fraction.
     */
    private static final Pattern SERIAL_DATE = Pattern.compile("[345]\\d{4}\\.\\d+");

    private final LineReader lines;
    private final char separator;
    private final String columnName;
    private final Consumer<String> notes;
    private final DateParser dates;
    private final boolean hasSeparateDateColumn;
    private TimeScale scale;

    // Both are false until the first valid time has been read.
    private boolean readsDates;
    private boolean readsNumbers;

    /**
     * Creates a reader for one file.
     *
     * @param firstRows the file's first rows, for what one row cannot show, such as the order of day and month
     * @param separator the character between cells, which says what a comma or a point in a number can mean
     */
    public TimeColumnReader(
            ReadContext context,
            LineReader lines,
            ColumnMapping mapping,
            List<List<String>> firstRows,
            char separator) {
        int index = mapping.indexOf(TraceColumn.TIME);
        this.lines = lines;
        this.separator = separator;
        this.columnName = mapping.nameOf(TraceColumn.TIME);
        this.notes = context.notes();
        this.scale = context.options().timeScale();
        this.dates = new DateParser(context.options().dateOrder());
        this.hasSeparateDateColumn = firstRows.stream().limit(5).anyMatch(row -> followsDate(row, index));
        List<String> first = firstRows.stream()
                .filter(row -> index >= 0)
                .map(row -> cellOf(RowCells.of(row), index))
                .filter(TimeColumnReader::isTime)
                .toList();
        first.forEach(dates::learnOrder);
        if (separator == ';' && scale == TimeScale.AUTO && mayHaveThousandsPoints(first)) {
            throw context.invalid("cannot tell whether the points in its times separate thousands. If they do "
                    + "not, give --set workload.time-unit=s.");
        }
    }

    /** Whether the time column holds a time of day whose date is in the column before it. */
    public boolean hasSeparateDateColumn() {
        return hasSeparateDateColumn;
    }

    private String cellOf(RowCells cells, int index) {
        return hasSeparateDateColumn && index > 0 ? cells.text(index - 1) + " " + cells.text(index) : cells.text(index);
    }

    /**
     * Whether the times are a mix of numbers like {@code 999} and {@code 1.000}, and nothing else. Countries that
     * separate cells with semicolons often separate thousands with points, so the second could be a thousand.
     */
    private static boolean mayHaveThousandsPoints(List<String> times) {
        return times.stream().allMatch(cell -> cell.matches("\\d{1,3}|[1-9]\\d{0,2}\\.\\d{3}"))
                && times.stream().map(cell -> cell.contains(".")).distinct().count() == 2;
    }

    public static boolean isTime(String cell) {
        return number(cell).isPresent() || DateParser.isDate(cell);
    }

    /** Whether the cell at this index is a time of day whose date is in the cell before it. */
    public static boolean followsDate(List<String> row, int index) {
        return index > 0
                && index < row.size()
                && TIME_OF_DAY.matcher(row.get(index)).matches()
                && DateParser.isDate(row.get(index - 1) + " " + row.get(index));
    }

    /** Returns the time in the current row's cell at this index, or {@link #NO_TIME}. */
    long micros(RowCells cells, int index) {
        long plain = cells.plainNumber(index);
        if (plain != RowCells.NOT_PLAIN && readsNumbers && plain < scale.fastPathLimit()) {
            return plain * scale.microsPerUnit();
        }
        String cell = cellOf(cells, index);
        if (!readsDates && !readsNumbers) {
            readsNumbers = number(cell).isPresent();
            readsDates = !readsNumbers && DateParser.isDate(cell);
        }
        return readsDates ? dateMicros(cell) : numberMicros(cell);
    }

    private long dateMicros(String cell) {
        if (dates.needsOrder(cell)) {
            throw lines.invalid("cannot tell the day from the month in '" + cell
                    + "'. Say which is first with --set workload.date-order=dmy or mdy.");
        }
        return dates.micros(cell).orElse(NO_TIME);
    }

    private long numberMicros(String cell) {
        long exactMicros = scale.microsPerUnit() == 0 ? -1 : DecimalParser.scaled(cell, scale.digitsToMicros());
        if (exactMicros >= 0 && exactMicros < LIMIT_MICROS) {
            return exactMicros;
        }
        if (separator == ',' && COMMA_GROUPED.matcher(cell).matches()) {
            throw lines.invalid("cannot tell whether the comma in the time '" + cell
                    + "' separates thousands. Save times without one.");
        }
        return number(cell)
                .map(this::toMicros)
                .filter(micros -> micros.abs().compareTo(BigDecimal.valueOf(LIMIT_MICROS)) < 0)
                .map(BigDecimal::longValue)
                .orElse(NO_TIME);
    }

    /** Converts a number to microseconds. The first call guesses the unit if the user has set none. */
    private BigDecimal toMicros(BigDecimal number) {
        if (scale == TimeScale.AUTO) {
            scale = TimeScale.guess(number, columnName);
            if (scale != TimeScale.S) {
                notes.accept("times are read as " + scale.name().toLowerCase(Locale.ROOT)
                        + "; workload.time-unit can say otherwise");
            } else if (SERIAL_DATE.matcher(number.toPlainString()).matches()) {
                notes.accept(
                        "times are read as seconds; if they are a spreadsheet's days, give --set workload.time-unit=d");
            }
        }
        return scale.toMicros(number);
    }

    private static Optional<BigDecimal> number(String cell) {
        return Unit.decimal(cell.replace(',', '.'));
    }
}
