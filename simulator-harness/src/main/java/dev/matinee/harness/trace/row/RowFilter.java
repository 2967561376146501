package dev.matinee.harness.trace.row;

import dev.matinee.core.settings.Setting;
import dev.matinee.harness.trace.text.RowCells;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Applies the conditions of {@code --where} to the rows of one file. A row must meet all of them. */
public final class RowFilter {
    /**
     * One condition, written {@code COLUMN=A,B} or {@code COLUMN!=A,B}.
     *
     * @param column a cell's name or number, or a name of a {@link TraceColumn}
     * @param values the cell must be one of these or, if negated, none. A star in them stands for any text.
     */
    public record Condition(String column, boolean negated, List<String> values) {
        private static final Pattern SYNTAX = Pattern.compile("(?s)\\s*([^=]*?[^=!\\s])\\s*(!?)=(.*)");

        static Condition read(Setting setting) {
            Matcher parts = SYNTAX.matcher(setting.asText());
            if (!parts.matches()) {
                throw setting.expected("COLUMN=A,B or COLUMN!=A,B, as in host=v.example or url=*.mp4");
            }
            return new Condition(
                    parts.group(1),
                    !parts.group(2).isEmpty(),
                    Arrays.stream(parts.group(3).split(",", -1))
                            .map(String::strip)
                            .toList());
        }

        boolean isMetBy(String cell) {
            return negated != values.stream().anyMatch(value -> matches(value, cell));
        }

        /** The usual wildcard matchers also take a question mark for any character, and URLs have real ones. */
        private static boolean matches(String value, String cell) {
            if (value.indexOf('*') < 0) {
                return value.equals(cell);
            }
            String[] pieces = value.split("\\*", -1);
            int at = cell.startsWith(pieces[0]) ? pieces[0].length() : -1;
            for (int i = 1; i < pieces.length - 1 && at >= 0; i++) {
                int found = cell.indexOf(pieces[i], at);
                at = found < 0 ? -1 : found + pieces[i].length();
            }
            return at >= 0 && cell.substring(at).endsWith(pieces[pieces.length - 1]);
        }
    }

    /** A condition, with the way to get its cell from a row, and the column that this cell is if it is one. */
    private record BoundCondition(Condition condition, Function<MappedRow, String> cell, Set<TraceColumn> columns) {}

    /** JSON lines can have any number of different sets of fields, so the cache of their bindings is bounded. */
    private static final int MAX_CACHED_MAPPINGS = 1000;

    private final List<Condition> conditions;
    private final Set<Condition> neverFound;
    private final Map<ColumnMapping, List<BoundCondition>> boundByMapping = new HashMap<>();

    RowFilter(List<Condition> conditions) {
        this.conditions = conditions;
        this.neverFound = new LinkedHashSet<>(conditions);
    }

    public boolean isEmpty() {
        return conditions.isEmpty();
    }

    /** Whether the row meets every condition. A column that the row lacks counts as empty. */
    public boolean accepts(ColumnMapping mapping, RowCells cells) {
        if (isEmpty()) {
            return true;
        }
        MappedRow row = new MappedRow(mapping, cells);
        return boundTo(mapping).stream()
                .allMatch(bound -> bound.condition().isMetBy(bound.cell().apply(row)));
    }

    /** Whether a condition lists the values to keep in this column. It then replaces the default rule for them. */
    boolean selectsBy(ColumnMapping mapping, TraceColumn column) {
        return !isEmpty()
                && boundTo(mapping).stream()
                        .anyMatch(bound ->
                                !bound.condition().negated() && bound.columns().contains(column));
    }

    /** Records which of the conditions' columns this mapping has, even if no row of it is ever tested. */
    public void lookForColumnsIn(ColumnMapping mapping) {
        boundTo(mapping);
    }

    /** Returns a column that a condition names and that no mapping has had so far. */
    Optional<String> unknownColumn() {
        return neverFound.stream().map(Condition::column).findFirst();
    }

    private List<BoundCondition> boundTo(ColumnMapping mapping) {
        if (boundByMapping.size() > MAX_CACHED_MAPPINGS) {
            boundByMapping.clear();
        }
        return boundByMapping.computeIfAbsent(
                mapping,
                unbound -> conditions.stream()
                        .map(condition -> bind(condition, mapping))
                        .toList());
    }

    private BoundCondition bind(Condition condition, ColumnMapping mapping) {
        Optional<BoundCondition> bound = ColumnMapping.find(condition.column(), mapping.names())
                .map(index -> new BoundCondition(
                        condition,
                        row -> row.cells().text(index),
                        mapping.columns()
                                .filter(column -> mapping.indexOf(column) == index)
                                .collect(Collectors.toSet())))
                .or(() -> columnCalled(condition.column(), mapping)
                        .map(column -> new BoundCondition(condition, row -> row.text(column), Set.of(column))));
        bound.ifPresent(found -> neverFound.remove(condition));
        return bound.orElse(new BoundCondition(condition, row -> "", Set.of()));
    }

    /** Returns the column of which this is a recognised name, so that {@code url} works in a log that says "uri". */
    private static Optional<TraceColumn> columnCalled(String name, ColumnMapping mapping) {
        MappedRow anyRow = new MappedRow(mapping, RowCells.of(List.of()));
        return Arrays.stream(TraceColumn.values())
                .filter(column -> anyRow.has(column) && column.names().contains(TraceColumn.comparable(name)))
                .findFirst();
    }
}
