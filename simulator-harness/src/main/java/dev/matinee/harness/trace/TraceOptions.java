package dev.matinee.harness.trace;

import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.Map;
import java.util.OptionalLong;

/**
 * Which trace to read, and how.
 *
 * @param columns the header name or number of each column that the user named
 * @param sizeBytes one size for all videos
 */
public record TraceOptions(Path file, Map<Column, String> columns, OptionalLong sizeBytes, TimeScale timeScale) {

    /** The kinds of file. */
    private enum Format {
        AUTO,
        CSV
    }

    public static TraceOptions read(Settings settings) {
        settings.get("workload.format").asChoice(Format.class);
        Map<Column, String> columns = new EnumMap<>(Column.class);
        for (Column column : Column.values()) {
            Setting name = settings.get("workload.columns").field(column.label());
            if (!name.is("auto")) {
                columns.put(column, name.asText());
            }
        }
        Setting size = settings.get("workload.size");
        return new TraceOptions(
                path(settings.get("workload.trace")),
                columns,
                size.is("auto") ? OptionalLong.empty() : OptionalLong.of(size.asPositive(Unit.BYTES)),
                settings.get("workload.time-unit").asChoice(TimeScale.class));
    }

    /** A path in a scenario is relative to that file, so that the two can move together. */
    private static Path path(Setting trace) {
        try {
            Path path = Path.of(trace.asText());
            return trace.file().map(file -> Path.of(file).resolveSibling(path)).orElse(path);
        } catch (InvalidPathException e) {
            throw trace.expected("a file name");
        }
    }
}
