package dev.matinee.harness.trace.format;

import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;
import dev.matinee.harness.trace.log.LinePattern;
import dev.matinee.harness.trace.row.RowOptions;
import dev.matinee.harness.trace.text.TextFile;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.Collectors;

/**
 * Which files make up a trace, and how to read them. Equal options give the same requests, so this is also the key by
 * which runs share a trace.
 *
 * @param logFormat the user's nginx {@code log_format}, or empty text
 * @param sizeBytes if present, the size of every video, in place of the sizes in the files
 */
public record TraceOptions(
        List<Path> files,
        TraceFormat format,
        String logFormat,
        RowOptions rows,
        OptionalLong sizeBytes,
        Slicing slicing,
        SizeChange sizeChange) {
    /** The value of {@code workload.size} with which a trace may have no sizes. */
    public static final String OPTIONAL_SIZES = "optional";

    /** What a request is if its video's size differs from that in the video's previous request. */
    public enum SizeChange {
        /** A request for the same video. A cache that has the video serves it, and keeps the size that it stored. */
        KEEP,
        /** A request for another video, and so a miss. */
        NEW_VERSION
    }

    /**
     * How files are cut into slices. A trace that has ranges always is.
     *
     * @param evenWithoutRanges whether any other trace is too
     */
    public record Slicing(long bytes, boolean evenWithoutRanges) {
        private static final long DEFAULT_BYTES = 1 << 20;

        /** A slice that is longer than any file, so that each file is one video. */
        private static final long WHOLE_FILE_BYTES = Long.MAX_VALUE / 2;

        static Slicing read(Setting slice) {
            return slice.is("auto") || slice.is("none")
                    ? new Slicing(slice.is("auto") ? DEFAULT_BYTES : WHOLE_FILE_BYTES, false)
                    : new Slicing(slice.asPositive(Unit.BYTES), true);
        }

        public boolean keepsWholeFiles() {
            return bytes == WHOLE_FILE_BYTES;
        }
    }

    public static TraceOptions read(Settings settings) {
        Setting trace = settings.get("workload.trace");
        List<Setting> files = trace.isList() ? trace.asList() : List.of(trace);
        if (files.isEmpty()) {
            throw trace.expected("a file, a list of files, or none");
        }
        Setting size = settings.get("workload.size");
        RowOptions.SizeUse sizeUse = sizeUseOf(size);
        Setting logFormat = settings.get("workload.log-format");
        TraceFormat format = TraceFormat.read(settings.get("workload.format"));
        if (!logFormat.is("none") && format != TraceFormat.AUTO) {
            throw logFormat.invalid("describes the format, so --format (workload.format) must be auto");
        }
        return new TraceOptions(
                files.stream().map(TextFile::pathOf).toList(),
                logFormat.is("none") ? format : TraceFormat.PATTERN,
                logFormat.is("none") ? "" : LinePattern.formatIn(logFormat),
                RowOptions.read(settings, sizeUse),
                sizeUse == RowOptions.SizeUse.REPLACED
                        ? OptionalLong.of(size.asPositive(Unit.BYTES))
                        : OptionalLong.empty(),
                Slicing.read(settings.get("workload.slice")),
                settings.get("workload.size-change").asChoice(SizeChange.class));
    }

    private static RowOptions.SizeUse sizeUseOf(Setting size) {
        if (size.is("auto")) {
            return RowOptions.SizeUse.REQUIRED;
        }
        return size.is(OPTIONAL_SIZES) ? RowOptions.SizeUse.OPTIONAL : RowOptions.SizeUse.REPLACED;
    }

    /** Returns the names of the files, for messages. */
    public String name() {
        return files.stream().map(Path::toString).collect(Collectors.joining(", "));
    }
}
