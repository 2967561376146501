package dev.matinee.harness.trace.table;

import dev.matinee.harness.trace.row.ColumnMapping;
import dev.matinee.harness.trace.row.LoggedRange;
import dev.matinee.harness.trace.row.RowOptions;
import dev.matinee.harness.trace.row.SizeCellParser;
import dev.matinee.harness.trace.row.TraceColumn;
import dev.matinee.harness.trace.text.RowCells;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Picks a table's columns by the names in its header, in three steps:
 * <ol>
 * <li>It finds them as in any log, by the names that {@link TraceColumn} recognises.
 * <li>It drops those whose cells do not fit. A table can be about anything, so a column called "status" or "range" need
 * not be one of HTTP.
 * <li>For the time, the video, the size and the client, it lets the {@link #USUAL_NAMES} win over the first step.
 * </ol>
 */
final class HeaderMatcher {
    /**
     * The usual names of the four main columns, in order of preference. They win over all other names, so that a stored
     * scenario's table is always read by the same columns.
     */
    private static final Map<TraceColumn, List<String>> USUAL_NAMES = Map.of(
            TraceColumn.TIME,
                    names("time timestamp ts datetime date_time date time_s time_us time_ms time_ns "
                            + "timestamp_ms timestamp_us timestamp_ns"),
            TraceColumn.VIDEO, names("video video_id videoid object object_id obj_id content_id url uri path key id"),
            TraceColumn.SIZE, names("size bytes size_bytes video_size object_size obj_size"),
            TraceColumn.CLIENT, names("client client_id clientid user user_id userid client_ip ip"));

    private final List<String> header;
    private final List<String> normalised;
    private final List<List<String>> rowsBelow;
    private final RowOptions options;
    private final Map<TraceColumn, Integer> indexes;

    private HeaderMatcher(List<List<String>> rows, RowOptions options) {
        this.header = rows.get(0);
        this.normalised = header.stream().map(HeaderMatcher::normalise).toList();
        this.rowsBelow = rows.subList(1, rows.size());
        this.options = options;
        this.indexes = ColumnMapping.findByNames(header, options);
    }

    private static List<String> names(String names) {
        return List.of(names.split(" "));
    }

    /** Returns the mapping if the first of these rows is a header that says where the videos are. */
    static Optional<ColumnMapping> match(List<List<String>> rows, RowOptions options) {
        HeaderMatcher matcher = new HeaderMatcher(rows, options);
        if (!matcher.isHeader()) {
            return Optional.empty();
        }
        matcher.dropColumnsThatDoNotFit();
        matcher.preferUsualNames();
        return Optional.of(new ColumnMapping(matcher.indexes, matcher.header));
    }

    private boolean isHeader() {
        if (indexes.getOrDefault(TraceColumn.VIDEO, header.size()) >= header.size()) {
            return false;
        }
        Integer time = indexes.get(TraceColumn.TIME);
        if (time != null) {
            return time < header.size() && !CsvDialect.isTime(header, time);
        }
        if (options.excludes(TraceColumn.TIME)) {
            return !options.numbersTimeAndVideo() || namesItsVideoColumn();
        }
        // A column with an unknown name may well be the time, so a header counts as having none only if all its names
        // are recognised, or if it is that of a CacheLib trace.
        boolean isAllKnown = header.size() > 1 && Set.copyOf(indexes.values()).size() == header.size();
        return !options.names(TraceColumn.TIME) && (isAllKnown || indexes.containsKey(TraceColumn.COUNT));
    }

    private boolean namesItsVideoColumn() {
        String cell = header.get(indexes.getOrDefault(TraceColumn.VIDEO, 0));
        return TraceColumn.VIDEO.names().contains(TraceColumn.comparable(cell));
    }

    private void dropColumnsThatDoNotFit() {
        dropUnless(
                TraceColumn.METHOD,
                column -> column.holdsMethods() || column.cells().contains("GET"));
        dropUnless(TraceColumn.STATUS, ColumnProfile::holdsStatuses);
        dropUnless(
                TraceColumn.RANGE, column -> column.isBlank() || column.holdsByteRanges() || agreesWithSizes(column));
        boolean hasUrls = profileAt(indexes.getOrDefault(TraceColumn.VIDEO, 0)).holdsUrls();
        // A host may as well be the server that wrote the row. Beside a usual name for the video, it is left alone.
        dropUnless(
                TraceColumn.HOST,
                column -> hasUrls
                        && !column.holdsAddresses()
                        && usualIndexOf(TraceColumn.VIDEO).isEmpty()
                        && indexes.containsKey(TraceColumn.STATUS)
                        && !options.names(TraceColumn.VIDEO));
        dropUnless(TraceColumn.QUERY, column -> hasUrls && column.holdsQueries());
        dropUnless(TraceColumn.FILE_SIZE, column -> hasRanges());
        dropUnless(TraceColumn.RANGE_END, column -> indexes.containsKey(TraceColumn.RANGE_START));
        // In CacheLib's traces, "op" is the method. In others it may be anything.
        if (indexes.containsKey(TraceColumn.COUNT) && normalised.contains("op") && !options.names(TraceColumn.METHOD)) {
            indexes.put(TraceColumn.METHOD, normalised.indexOf("op"));
        }
    }

    /** Whether some cell is a range, such as {@code 0-99}, whose length is its row's size. */
    private boolean agreesWithSizes(ColumnProfile ranges) {
        RowCells sizes = RowCells.of(
                profileAt(indexes.getOrDefault(TraceColumn.SIZE, header.size())).cells());
        return IntStream.range(0, ranges.cells().size())
                .anyMatch(row -> LoggedRange.parseAll(ranges.cells().get(row)).stream()
                        .anyMatch(range -> range.bytes() == SizeCellParser.parse(sizes.text(row))));
    }

    private boolean hasRanges() {
        return new ColumnMapping(indexes, header).hasRanges();
    }

    /** Drops a column that was found by its name alone, unless its cells fit. */
    private void dropUnless(TraceColumn column, Predicate<ColumnProfile> fits) {
        if (indexes.containsKey(column) && !options.names(column) && !fits.test(profileAt(indexes.get(column)))) {
            indexes.remove(column);
        }
    }

    private ColumnProfile profileAt(int index) {
        return ColumnProfile.of(rowsBelow, index);
    }

    private void preferUsualNames() {
        usualIndexOf(TraceColumn.TIME).ifPresent(index -> indexes.put(TraceColumn.TIME, index));
        // A column called "id" that never repeats numbers the rows, if some other column can be the video.
        usualIndexOf(TraceColumn.VIDEO)
                .filter(index ->
                        !normalised.get(index).equals("id") || profileAt(index).repeats() > 0)
                .ifPresent(index -> indexes.put(TraceColumn.VIDEO, index));
        // With ranges, the size of the response and the size of the object are two columns.
        usualIndexOf(TraceColumn.SIZE)
                .filter(index -> !hasRanges())
                .ifPresent(index -> indexes.put(TraceColumn.SIZE, index));
        Optional<Integer> client = usualIndexOf(TraceColumn.CLIENT);
        client.ifPresent(index -> indexes.put(TraceColumn.CLIENT, index));
        if (client.isEmpty() && !options.names(TraceColumn.CLIENT) && hasOnlyUsualColumns()) {
            // Clients decide which server gets a request, so reading one more column would change the digest.
            indexes.remove(TraceColumn.CLIENT);
        }
    }

    private boolean hasOnlyUsualColumns() {
        return indexes.keySet().stream()
                .filter(column -> column != TraceColumn.CLIENT)
                .allMatch(column -> USUAL_NAMES.containsKey(column)
                        && (options.names(column) || usualIndexOf(column).isPresent()));
    }

    private Optional<Integer> usualIndexOf(TraceColumn column) {
        return USUAL_NAMES.getOrDefault(column, List.of()).stream()
                .map(normalised::indexOf)
                .filter(index -> index >= 0 && !options.names(column))
                .findFirst();
    }

    static boolean isUsualVideoName(String name) {
        return USUAL_NAMES.getOrDefault(TraceColumn.VIDEO, List.of()).contains(normalise(name));
    }

    /**
     * Returns a name without a leading {@code #}, in lower case, with each run of spaces, brackets and hyphens as an
     * underscore, and without a final underscore. "Time (ms)" becomes {@code time_ms}.
     */
    static String normalise(String name) {
        return name.replaceFirst("^#", "")
                .strip()
                .toLowerCase(Locale.ROOT)
                .replaceAll("[\\s()\\[\\]-]+", "_")
                .replaceFirst("_$", "");
    }
}
