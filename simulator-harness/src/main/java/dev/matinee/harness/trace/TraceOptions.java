package dev.matinee.harness.trace;

import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;
import dev.matinee.harness.text.TextFile;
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
                TextFile.pathOf(settings.get("workload.trace")),
                columns,
                size.is("auto") ? OptionalLong.empty() : OptionalLong.of(size.asPositive(Unit.BYTES)),
                settings.get("workload.time-unit").asChoice(TimeScale.class));
    }
}
