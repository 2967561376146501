package dev.matinee.cli;

import com.typesafe.config.ConfigUtil;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.harness.trace.format.TraceOptions;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The arguments that name a trace's files, and say how to parse them. */
final class TraceArguments {
    private static final String SIZE = "workload.size";

    @Parameters(
            arity = "1..*",
            paramLabel = "TRACE",
            description = "Files, compressed or not, or - for standard input.")
    private List<String> files = new ArrayList<>();

    @Option(
            names = "--format",
            paramLabel = "FORMAT",
            description = "Detected unless given: csv, tsv, json, combined, w3c, squid, haproxy, lancache, alb, s3, "
                    + "webcachesim, ids, arc, twitter, msr, wikipedia or oracleGeneral.")
    private @Nullable String format;

    @Option(names = "--log-format", paramLabel = "TEXT", description = "Your own nginx log_format, in single quotes.")
    private @Nullable String logFormat;

    @Option(
            names = "--columns",
            split = ",",
            paramLabel = "NAME=COLUMN",
            description = "Where time, video, size, client, method, status or range is: a name in the header, a dotted "
                    + "path in JSON, or a number from 1.")
    private Map<String, String> columns = new LinkedHashMap<>();

    @Option(
            names = "--where",
            paramLabel = "COLUMN=A,B",
            description = "Read only the rows with one of these values, or with != none. * is any text.")
    private List<String> conditions = new ArrayList<>();

    @Option(names = "--size", paramLabel = "SIZE", description = "One size for all videos.")
    private @Nullable String size;

    @Option(
            names = "--slice",
            paramLabel = "SIZE",
            description = "Play requests as slices of this size, or none (default: 1MiB if the trace has ranges).")
    private @Nullable String slice;

    @Option(
            names = "--size-change",
            paramLabel = "RULE",
            description = "If a video's size changes: keep (the default, a hit) or new-version (a miss).")
    private @Nullable String sizeChange;

    String name() {
        return String.join(", ", files);
    }

    /** Returns the default scenario, with this trace as its workload. */
    ScenarioSource scenario() {
        ScenarioSource source = ScenarioSource.defaults().with("--trace", "workload.trace", files);
        source = withOption(source, "size", size);
        source = withOption(source, "format", format);
        source = withOption(source, "log-format", logFormat);
        source = withOption(source, "slice", slice);
        source = withOption(source, "size-change", sizeChange);
        source = withOption(source, "where", conditions.isEmpty() ? null : conditions);
        for (Map.Entry<String, String> column : columns.entrySet()) {
            String key =
                    ConfigUtil.joinPath("workload", "columns", column.getKey().strip());
            source = source.with("--columns", key, column.getValue().strip());
        }
        return source;
    }

    /** Sets the key of the workload that has the option's name, if the option was given. */
    private static ScenarioSource withOption(ScenarioSource source, String name, @Nullable Object value) {
        return value == null ? source : source.with("--" + name, "workload." + name, value);
    }

    boolean hasSize() {
        return size != null;
    }

    /** Returns the scenario with a trace that may have no sizes, unless the user has given a size. */
    static ScenarioSource withOptionalSizes(ScenarioSource source) {
        return source.isGiven(SIZE) ? source : source.with("--size", SIZE, TraceOptions.OPTIONAL_SIZES);
    }

    /** Returns the scenario with every video one byte long, so that a capacity in bytes is a number of objects. */
    static ScenarioSource withOneByteVideos(ScenarioSource source) {
        return source.with("--capacity", SIZE, "1B");
    }
}
