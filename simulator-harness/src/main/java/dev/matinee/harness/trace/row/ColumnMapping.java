package dev.matinee.harness.trace.row;

import dev.matinee.harness.trace.text.RowCells;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Which cell of a row holds each {@link TraceColumn}, and the names that the file gives its cells. It is immutable. */
public final class ColumnMapping {
    public static final int ABSENT = -1;

    /** The names of a video column that holds a whole request line, such as {@code GET /a HTTP/1.1}. */
    private static final Set<String> REQUEST_LINE_NAMES = Set.of("request", "requestline");

    private final int[] indexes = new int[TraceColumn.values().length];
    private final List<String> names;
    private final boolean hasRequestLine;
    private final boolean isPlain;

    /**
     * Creates a mapping.
     *
     * @param indexByColumn the index, from 0, of each column that is read
     * @param names the names of all cells as the file has them, or empty if it has none
     */
    public ColumnMapping(Map<TraceColumn, Integer> indexByColumn, List<String> names) {
        Arrays.fill(indexes, ABSENT);
        indexByColumn.forEach((column, index) -> indexes[column.index()] = index);
        this.names = names;
        this.hasRequestLine = REQUEST_LINE_NAMES.contains(TraceColumn.comparable(nameOf(TraceColumn.VIDEO)));
        this.isPlain = !hasRequestLine
                && EnumSet.of(TraceColumn.TIME, TraceColumn.VIDEO, TraceColumn.SIZE, TraceColumn.CLIENT)
                        .containsAll(indexByColumn.keySet());
    }

    /** Returns the index of each column that the user has named or, failing that, whose name is recognised. */
    public static Map<TraceColumn, Integer> findByNames(List<String> names, RowOptions options) {
        List<String> comparable = names.stream().map(TraceColumn::comparable).toList();
        Map<TraceColumn, Integer> indexes = new EnumMap<>(TraceColumn.class);
        options.columns()
                .forEach((column, name) -> find(name, names)
                        .filter(index -> !options.excludes(column))
                        .ifPresent(index -> indexes.put(column, index)));
        Set<Integer> taken = Set.copyOf(indexes.values());
        for (TraceColumn column : TraceColumn.values()) {
            if (!options.names(column)) {
                column.names().stream()
                        .map(comparable::indexOf)
                        .filter(index -> index >= 0 && !taken.contains(index))
                        .findFirst()
                        .ifPresent(index -> indexes.put(column, index));
            }
        }
        return indexes;
    }

    /** Returns the index of the cell with this number from 1, or with this name, preferring the exact spelling. */
    public static Optional<Integer> find(String nameOrNumber, List<String> names) {
        String comparable = TraceColumn.comparable(nameOrNumber);
        return parseIndex(nameOrNumber)
                .or(() -> Optional.of(names.indexOf(nameOrNumber)).filter(index -> index >= 0))
                .or(() -> IntStream.range(0, names.size())
                        .filter(index ->
                                TraceColumn.comparable(names.get(index)).equals(comparable))
                        .boxed()
                        .findFirst());
    }

    /** Returns the index from 0 if the text is a column number from 1 to 999999, and otherwise empty. */
    static Optional<Integer> parseIndex(String text) {
        return text.matches("[1-9]\\d{0,5}") ? Optional.of(Integer.parseInt(text) - 1) : Optional.empty();
    }

    public List<String> names() {
        return names;
    }

    /** Returns the column's index from 0, or {@link #ABSENT}. */
    public int indexOf(TraceColumn column) {
        return indexes[column.index()];
    }

    public boolean has(TraceColumn column) {
        return indexOf(column) != ABSENT;
    }

    /** Whether some column can say how many bytes a row asked for. */
    public boolean hasSizes() {
        return has(TraceColumn.SIZE) || has(TraceColumn.FILE_SIZE) || has(TraceColumn.RANGE_END);
    }

    public boolean hasRanges() {
        return has(TraceColumn.RANGE) || has(TraceColumn.CONTENT_RANGE) || has(TraceColumn.RANGE_START);
    }

    /** Whether a row is only a time, a video, a size and a client, so that none of the rules for logs applies. */
    public boolean isPlain() {
        return isPlain;
    }

    boolean hasRequestLine() {
        return hasRequestLine;
    }

    /** Returns the name that the file gives the column, or empty text if it gives none. */
    public String nameOf(TraceColumn column) {
        return has(column) && indexOf(column) < names.size() ? names.get(indexOf(column)) : "";
    }

    /** Returns the text of the row's cell in a column, or empty text if there is none. */
    public String text(RowCells cells, TraceColumn column) {
        return has(column) ? cells.text(indexOf(column)) : "";
    }

    /** Returns a copy that does not read the column. */
    public ColumnMapping without(TraceColumn dropped) {
        return new ColumnMapping(
                columns().filter(column -> column != dropped).collect(Collectors.toMap(it -> it, this::indexOf)),
                names);
    }

    /** Returns the columns that are read. */
    public Stream<TraceColumn> columns() {
        return Arrays.stream(TraceColumn.values()).filter(this::has);
    }

    /** Returns the mapping in the syntax of {@code --columns}, such as {@code time=1,video=2}. */
    public String describeByNumbers() {
        return describe(column -> String.valueOf(indexOf(column) + 1));
    }

    /** Returns the mapping in the syntax of {@code --columns}, such as {@code time=ts,video=request.uri}. */
    public String describeByNames() {
        return describe(this::nameOf);
    }

    private String describe(Function<TraceColumn, String> cell) {
        return columns()
                .map(column -> column.label() + "=" + cell.apply(column))
                .collect(Collectors.joining(","));
    }
}
