package dev.matinee.harness.trace.table;

import dev.matinee.core.settings.Unit;
import dev.matinee.harness.trace.row.LoggedRange;
import dev.matinee.harness.trace.row.ResponseRule;
import dev.matinee.harness.trace.row.SizeCellParser;
import dev.matinee.harness.trace.text.DateParser;
import dev.matinee.harness.trace.text.RowCells;
import java.math.BigDecimal;
import java.math.MathContext;
import java.net.URL;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The cells that one column has in a table's first rows, and what kind of values they appear to be.
 *
 * @param index the column's index from 0
 */
record ColumnProfile(int index, List<String> cells) {
    private static final int MAX_ROWS = 1000;

    /** Matches an IPv4 address with an optional port, or an IPv6 address. */
    private static final Pattern ADDRESS = Pattern.compile(
            "\\d{1,3}(\\.\\d{1,3}){3}(:\\d+)?|(?i)(?=.*::)[0-9a-f:]{3,39}|([0-9a-f]{1,4}:){7}[0-9a-f]{1,4}");

    private static final Pattern METHOD =
            Pattern.compile("(?i)gets?|head|post|put|delete|options|patch|connect|purge|propfind|set|add");
    private static final Pattern DISK_OPERATION = Pattern.compile("(?i)r|w|read|write");
    private static final Pattern URL = Pattern.compile("(?i)(/|https?://).*|.+\\.(mp4|m4s|ts|m3u8|mpd|webm|mkv|flv)");
    private static final Pattern CLIENT_NAME = Pattern.compile("(?i)(user|client|viewer)[-_]?\\w+");
    private static final Pattern SHORT_CLIENT_NAME = Pattern.compile("(?i)[uc][-_]?\\d+");

    // Times since the epoch, in seconds, from 1989 to 2039.
    private static final double EARLIEST_SECONDS = 6e8;
    private static final double LATEST_SECONDS = 2.2e9;
    private static final double SECONDS_PER_YEAR = 365 * 86_400.0;

    /** Returns a profile of each column that the first row has. */
    static List<ColumnProfile> of(List<List<String>> rows) {
        return IntStream.range(0, rows.isEmpty() ? 0 : rows.get(0).size())
                .mapToObj(index -> of(rows, index))
                .toList();
    }

    /** Returns the profile of one column, from those of the first rows that are not comments. */
    static ColumnProfile of(List<List<String>> rows, int index) {
        return new ColumnProfile(
                index,
                rows.stream()
                        .filter(row -> !row.get(0).startsWith("#"))
                        .limit(MAX_ROWS)
                        .map(row -> RowCells.of(row).text(index))
                        .toList());
    }

    /** Returns what messages call the column. */
    String name() {
        return "column " + (index + 1);
    }

    long distinct() {
        return cells.stream().distinct().count();
    }

    boolean isBlank() {
        return filled().findAny().isEmpty();
    }

    private Stream<String> filled() {
        return cells.stream().filter(cell -> !cell.isEmpty() && !cell.equals("-"));
    }

    /** Whether over half of the cells that have a value pass the test. Real files have a few odd rows. */
    private boolean mostly(Predicate<String> test) {
        return 2 * filled().filter(test).count() > filled().count();
    }

    boolean holdsAddresses() {
        return mostly(ADDRESS.asMatchPredicate());
    }

    boolean holdsMethods() {
        return mostly(METHOD.asMatchPredicate());
    }

    boolean holdsDiskOperations() {
        return mostly(DISK_OPERATION.asMatchPredicate());
    }

    boolean holdsUrls() {
        return mostly(URL.asMatchPredicate());
    }

    boolean holdsClientNames() {
        return mostly(CLIENT_NAME.asMatchPredicate());
    }

    /** Whether the cells are names such as {@code u17} or {@code c17}, which might also be those of videos. */
    boolean mayHoldClientNames() {
        return holdsClientNames() || mostly(SHORT_CLIENT_NAME.asMatchPredicate());
    }

    /** Whether the cells are ranges with their unit, such as {@code bytes=0-99}. */
    boolean holdsByteRanges() {
        return mostly(
                cell -> cell.startsWith("bytes") && !LoggedRange.parseAll(cell).isEmpty());
    }

    boolean holdsQueries() {
        return mostly(cell -> cell.contains("="));
    }

    /** Whether the cells are HTTP statuses, for a column whose name says so. */
    boolean holdsStatuses() {
        return mostly(ResponseRule::isCommonStatus);
    }

    /** Whether the cells are HTTP statuses, for a column with no name. All must be common ones, and one a success. */
    boolean holdsOnlyCommonStatuses() {
        return filled().allMatch(ResponseRule::isCommonStatus) && (cells.contains("200") || cells.contains("206"));
    }

    boolean holdsSizes() {
        return mostly(cell -> SizeCellParser.parse(cell) != SizeCellParser.INVALID);
    }

    boolean holdsDates() {
        return mostly(DateParser::isDate);
    }

    boolean holdsNumbers() {
        return 2L * numbers().length > filled().count();
    }

    private double[] numbers() {
        return filled().flatMap(cell -> Unit.decimal(cell).stream())
                .mapToDouble(BigDecimal::doubleValue)
                .toArray();
    }

    /**
     * Returns the largest cell that is a size. One such as {@code 1,000}, which may mean two things, counts as 1000.
     */
    long largestSize() {
        return filled().mapToLong(SizeCellParser::parse)
                .map(bytes -> bytes == SizeCellParser.AMBIGUOUS ? 1000 : bytes)
                .max()
                .orElse(0);
    }

    /** Whether the cells are whole numbers that fill much of their range, as ids that were counted up do. */
    boolean holdsDenseNumbers() {
        DoubleSummaryStatistics numbers = Arrays.stream(numbers()).summaryStatistics();
        return holdsNumbers() && numbers.getMax() - numbers.getMin() < 4.0 * (double) distinct();
    }

    /** Whether every number is a multiple of 8, as the lengths of a disk's reads are in bytes or in sectors. */
    boolean holdsBlockLengths() {
        return Arrays.stream(numbers()).allMatch(number -> number % 8 == 0);
    }

    /** Whether the cells are dates, or numbers that all fit times since the epoch in one unit. */
    boolean holdsClockTimes() {
        return holdsDates() || epochSpanSeconds().isPresent();
    }

    /** Whether the cells are clock times that advance, in order and within a year. Large ids and sizes rarely do. */
    boolean holdsAdvancingClockTimes() {
        return holdsDates()
                || (epochSpanSeconds().orElse(Double.MAX_VALUE) < SECONDS_PER_YEAR && distinct() >= 3 && isOrdered());
    }

    private OptionalDouble epochSpanSeconds() {
        DoubleSummaryStatistics numbers = Arrays.stream(numbers()).summaryStatistics();
        return DoubleStream.of(1, 1e3, 1e6, 1e9)
                .filter(perSecond -> holdsNumbers()
                        && numbers.getMin() >= EARLIEST_SECONDS * perSecond
                        && numbers.getMax() <= LATEST_SECONDS * perSecond)
                .map(perSecond -> (numbers.getMax() - numbers.getMin()) / perSecond)
                .findFirst();
    }

    /** Whether the cells are numbers that rise, or fall, at over four fifths of the rows at which they change. */
    boolean isOrdered() {
        double[] numbers = numbers();
        long rises = IntStream.range(1, numbers.length)
                .filter(i -> numbers[i] > numbers[i - 1])
                .count();
        long falls = IntStream.range(1, numbers.length)
                .filter(i -> numbers[i] < numbers[i - 1])
                .count();
        return holdsNumbers() && (Math.min(rises, falls) == 0 || 5 * Math.min(rises, falls) < rises + falls);
    }

    /** Returns the column with each number rounded to two digits, so that nearly equal numbers are equal. */
    ColumnProfile roughly() {
        return new ColumnProfile(
                index,
                cells.stream()
                        .map(cell -> Unit.decimal(cell)
                                .map(number -> number.round(new MathContext(2)).toString())
                                .orElse(cell))
                        .toList());
    }

    /** Returns how many rows repeat the value of an earlier row. */
    long repeats() {
        return cells.size() - distinct();
    }

    /** Returns how many rows have the same value in the key column as an earlier row, but another value in this one. */
    long changesWithin(ColumnProfile key) {
        Map<String, String> latestByKey = new HashMap<>();
        long changes = 0;
        for (int row = 0; row < cells.size(); row++) {
            String earlier = latestByKey.put(key.cells.get(row), cells.get(row));
            changes += earlier == null || earlier.equals(cells.get(row)) ? 0 : 1;
        }
        return changes;
    }

    /** Whether some value of the key column is repeated, and its rows mostly agree in this column, as sizes do. */
    boolean followsFrom(ColumnProfile key) {
        return 2 * changesWithin(key) < key.repeats();
    }
}
