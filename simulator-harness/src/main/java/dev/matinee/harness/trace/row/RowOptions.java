package dev.matinee.harness.trace.row;

import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.harness.trace.text.DateParser;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What the user has said about how to read the rows of a trace.
 *
 * @param columns the name, the number from 1 or "none" of each column that the user named
 * @param conditions what a row must meet to be read, from {@code --where}
 */
public record RowOptions(
        Map<TraceColumn, String> columns,
        List<RowFilter.Condition> conditions,
        SizeUse sizeUse,
        TimeScale timeScale,
        DateParser.Order dateOrder) {
    /** What the user gives for a column to have it ignored. */
    public static final String NONE = "none";

    /** What becomes of the sizes in the trace. */
    public enum SizeUse {
        /** A trace without sizes is rejected. */
        REQUIRED,
        /** In a trace without sizes every video counts as one byte, so that a capacity is a number of videos. */
        OPTIONAL,
        /** The user has given one size for all videos. */
        REPLACED
    }

    public static RowOptions read(Settings settings, SizeUse sizeUse) {
        Map<TraceColumn, String> columns = new EnumMap<>(TraceColumn.class);
        for (TraceColumn column : TraceColumn.values()) {
            Setting name = settings.get("workload.columns").field(column.label());
            if (!name.is("auto")) {
                columns.put(column, name.asText());
            }
        }
        Setting where = settings.get("workload.where");
        return new RowOptions(
                columns,
                (where.isList() ? where.asList() : List.of(where))
                        .stream().map(RowFilter.Condition::read).toList(),
                sizeUse,
                settings.get("workload.time-unit").asChoice(TimeScale.class),
                settings.get("workload.date-order").asChoice(DateParser.Order.class));
    }

    /** Whether the user has named the column, numbered it or excluded it. */
    public boolean names(TraceColumn column) {
        return columns.containsKey(column);
    }

    public boolean excludes(TraceColumn column) {
        return NONE.equals(columns.get(column));
    }

    /** Returns the column's index from 0 if the user has given its number. */
    public Optional<Integer> numberOf(TraceColumn column) {
        return Optional.ofNullable(columns.get(column)).flatMap(ColumnMapping::parseIndex);
    }

    public boolean numbersAnyColumn() {
        return columns.keySet().stream().anyMatch(column -> numberOf(column).isPresent());
    }

    /** Whether the user has numbered the video, and numbered or excluded the time, so that no header is needed. */
    public boolean numbersTimeAndVideo() {
        return (numberOf(TraceColumn.TIME).isPresent() || excludes(TraceColumn.TIME))
                && numberOf(TraceColumn.VIDEO).isPresent();
    }
}
