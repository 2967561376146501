package dev.matinee.harness.trace.log;

import dev.matinee.harness.trace.row.ColumnMapping;
import dev.matinee.harness.trace.row.ReadContext;
import dev.matinee.harness.trace.row.RequestCollector;
import dev.matinee.harness.trace.row.ResponseRule;
import dev.matinee.harness.trace.row.SkippedRows;
import dev.matinee.harness.trace.row.TimeColumnReader;
import dev.matinee.harness.trace.row.TraceColumn;
import dev.matinee.harness.trace.text.LineReader;
import dev.matinee.harness.trace.text.RowCells;
import dev.matinee.harness.trace.text.TextSample;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Reads a log of any format. A {@link LineParser} splits each line into named fields, the names decide which field is
 * which column, and a {@link RequestCollector} turns the fields into requests.
 *
 * <p>The lines of one file may differ in their fields, so the columns are found anew for each list of names. A line
 * that has no video, or neither a size nor the status that others have, or that another program wrote to the same
 * syslog, is not a request and is only counted.
 */
public final class LogReader {
    /** JSON lines can have any number of different sets of fields, so the cache of their mappings is bounded. */
    private static final int MAX_CACHED_MAPPINGS = 1000;

    private static final int MAX_SAMPLE_LINES = 500;

    /**
     * Names that may mean something else, each with a test of its values. Log shippers use "host" for the client's
     * address or the server's own name, and "cs-host" is often one of a site's aliases. In a video's id, those would
     * split one video into many. "request" may be a request's id, and "status" a word such as "HIT".
     */
    private static final Map<String, Predicate<String>> FITTING_VALUES = Map.of(
            "host", value -> value.matches(".*\\.[a-zA-Z][\\w-]*(:\\d+)?"),
            "cs-host", value -> false,
            "request", value -> value.contains("/") || value.equals("-"),
            "status", value -> value.matches("-?\\d.*|-"),
            "code", ResponseRule::isCommonStatus,
            "response", ResponseRule::isCommonStatus);

    private final ReadContext context;
    private final Map<List<String>, ColumnMapping> mappingByNames = new HashMap<>();

    /** The columns that the user has named and no line has had so far. */
    private final Set<TraceColumn> unseenColumns = EnumSet.noneOf(TraceColumn.class);

    /** The names of fields whose values show that they are not what their names suggest. */
    private Set<String> misleadingNames = Set.of();

    private boolean hasSizeField;

    /** The latest line's mapping. Most lines share one list of names, and then need no look-up. */
    private ColumnMapping latestMapping = new ColumnMapping(Map.of(), List.of());

    /** The mapping of the first of the lines so far that look most like requests. */
    private ColumnMapping mainMapping = latestMapping;

    public LogReader(ReadContext context) {
        this.context = context;
        context.options().columns().keySet().stream()
                .filter(column -> !context.options().excludes(column))
                .forEach(unseenColumns::add);
    }

    /** Reads the whole file with parsers from this supplier: one for the sample, and one for the file. */
    public void read(TextSample sample, Supplier<LineParser> parsers) {
        List<LogLine> firstLines = parseSample(sample, parsers.get());
        misleadingNames = misleadingNamesIn(firstLines);
        firstLines.forEach(this::mappingOf);
        List<List<String>> firstRows = firstLines.stream()
                .filter(line -> line.names().equals(mainMapping.names()))
                .map(LogLine::values)
                .toList();
        LineReader lines = context.lines();
        RequestCollector collector =
                new RequestCollector(context, lines, new TimeColumnReader(context, lines, mainMapping, firstRows, ' '));
        LineParser parser = parsers.get();
        while (lines.next()) {
            readLine(parser, lines, collector);
        }
        collector.finish();
        checkColumns();
    }

    private static List<LogLine> parseSample(TextSample sample, LineParser parser) {
        List<LogLine> parsed = new ArrayList<>();
        for (LineReader lines = sample.reader(); parsed.size() < MAX_SAMPLE_LINES && lines.next(); ) {
            String line = lines.text().strip();
            if (line.startsWith("#")) {
                parser.onDirective(line, lines);
            } else {
                parser.parseAfterAnyPrefix(line).ifPresent(parsed::add);
            }
        }
        return parsed;
    }

    /** Returns the names whose values, in these lines, mostly fail their test in {@link #FITTING_VALUES}. */
    private Set<String> misleadingNamesIn(List<LogLine> lines) {
        Set<String> names = new HashSet<>();
        FITTING_VALUES.forEach((name, fits) -> {
            if (mostlyFail(lines, name, fits) && !context.options().columns().containsValue(name)) {
                names.add(name);
            }
        });
        Stream.of("host", "cs-host")
                .filter(name -> names.contains(name) && !context.options().names(TraceColumn.HOST))
                .filter(name ->
                        lines.stream().map(line -> line.get(name)).distinct().count() > 1)
                .forEach(name -> context.notes()
                        .accept("'" + name + "' is no part of a video's id; --columns host=" + name + " makes it one"));
        return names;
    }

    private static boolean mostlyFail(List<LogLine> lines, String name, Predicate<String> test) {
        List<String> values = lines.stream()
                .map(line -> line.get(name))
                .filter(value -> !value.isEmpty())
                .toList();
        return 2 * values.stream().filter(test).count() < values.size();
    }

    private void readLine(LineParser parser, LineReader lines, RequestCollector collector) {
        String text = lines.text().strip();
        if (text.startsWith("#")) {
            parser.onDirective(text, lines);
        } else if (!text.isEmpty()) {
            parser.parseAfterAnyPrefix(text)
                    .ifPresentOrElse(line -> add(line, lines, collector), () -> skip(text, lines));
        }
    }

    private void add(LogLine line, LineReader lines, RequestCollector collector) {
        ColumnMapping mapping = mappingOf(line);
        if (!mapping.has(TraceColumn.VIDEO) || isOtherMessage(mapping)) {
            context.skippedRows().add(SkippedRows.Reason.NOT_A_REQUEST, lines.number());
        } else if (mapping.has(TraceColumn.TIME) != mainMapping.has(TraceColumn.TIME)) {
            context.skippedRows().addMalformed(lines, "expected a time like those before it");
        } else {
            if (KnownPatterns.isFromServe(line)) {
                context.requests().markAsFromServe();
            }
            collector.add(mapping, RowCells.of(line.values()));
        }
    }

    private boolean isOtherMessage(ColumnMapping mapping) {
        return mainMapping.has(TraceColumn.STATUS) && !mapping.has(TraceColumn.STATUS) && !mapping.hasSizes();
    }

    private void skip(String text, LineReader lines) {
        if (lines.number() == 1 && text.chars().noneMatch(Character::isDigit)) {
            context.notes().accept("line 1 is taken for a header");
        } else if (SyslogPrefix.strip(text).isPresent()) {
            context.skippedRows().add(SkippedRows.Reason.NOT_A_REQUEST, lines.number());
        } else {
            context.skippedRows().addMalformed(lines, "not a line of this log");
        }
    }

    private ColumnMapping mappingOf(LogLine line) {
        if (!line.names().equals(latestMapping.names())) {
            if (mappingByNames.size() > MAX_CACHED_MAPPINGS) {
                mappingByNames.clear();
            }

            latestMapping = mappingByNames.computeIfAbsent(line.names(), this::newMapping);
        }
        return latestMapping;
    }

    private ColumnMapping newMapping(List<String> names) {
        List<String> usableNames = names.stream()
                .map(name -> misleadingNames.contains(name) ? "" : name)
                .toList();
        ColumnMapping mapping = new ColumnMapping(ColumnMapping.findByNames(usableNames, context.options()), names);
        mapping.columns().forEach(unseenColumns::remove);
        context.filter().lookForColumnsIn(mapping);
        hasSizeField |= mapping.has(TraceColumn.VIDEO) && mapping.hasSizes();
        if (mainMapping.names().isEmpty() || likenessToARequest(mapping) > likenessToARequest(mainMapping)) {
            mainMapping = mapping;
        }
        return mapping;
    }

    /** A server's own messages may name a file or a URL, but they have no status and no size. */
    private static int likenessToARequest(ColumnMapping mapping) {
        return mapping.has(TraceColumn.VIDEO)
                ? 1 + (mapping.has(TraceColumn.STATUS) ? 2 : 0) + (mapping.hasSizes() ? 1 : 0)
                : 0;
    }

    /** Rejects the file if, now that all its lines are known, it lacks a field that is needed. */
    private void checkColumns() {
        List<String> names = mainMapping.names();
        if (names.isEmpty()) {
            return;
        }
        unseenColumns.stream().findFirst().ifPresent(column -> {
            throw context.unknownColumn(context.options().columns().getOrDefault(column, ""), names);
        });
        context.requireFilteredColumns(mainMapping);
        if (!mainMapping.has(TraceColumn.VIDEO)) {
            throw context.invalid("no field has a known name for the video. It has: " + ReadContext.list(names)
                    + ". Name the fields, as in --columns time=NAME,video=NAME,size=NAME (workload.columns).");
        }
        if (!hasSizeField) {
            context.sizeRule().declareNoSizes();
        }
    }

    /** Returns the columns of a typical request, in the syntax of {@code --columns}. */
    public String describeColumns() {
        boolean hasOwnRange = !mainMapping.nameOf(TraceColumn.RANGE).equals(LinePattern.APPENDED_RANGE);
        return (hasOwnRange ? mainMapping : mainMapping.without(TraceColumn.RANGE)).describeByNames();
    }

    public boolean hasTimes() {
        return mainMapping.has(TraceColumn.TIME);
    }
}
