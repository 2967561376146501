package dev.matinee.harness.trace.log;

import dev.matinee.harness.trace.row.ColumnMapping;
import dev.matinee.harness.trace.row.ReadContext;
import dev.matinee.harness.trace.row.RequestCollector;
import dev.matinee.harness.trace.row.SkippedRows;
import dev.matinee.harness.trace.row.TimeColumnReader;
import dev.matinee.harness.trace.row.TraceColumn;
import dev.matinee.harness.trace.text.LineReader;
import dev.matinee.harness.trace.text.RowCells;
import dev.matinee.harness.trace.text.TextSample;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Reads a log of any format. A {@link LineParser} splits each line into named fields, the names decide which field is
 * which column, and a {@link RequestCollector} turns the fields into requests.
 *
 * <p>The lines of one file may differ in their fields, so the columns are found anew for each list of names. A line
 * that has no video's field, or that another program wrote to the same syslog, is not a request and is only counted.
 */
public final class LogReader {
    /** JSON lines can have any number of different sets of fields, so the cache of their mappings is bounded. */
    private static final int MAX_CACHED_MAPPINGS = 1000;

    private static final int MAX_SAMPLE_LINES = 500;

    private final ReadContext context;
    private final Map<List<String>, ColumnMapping> mappingByNames = new HashMap<>();

    /** The columns that the user has named and no line has had so far. */
    private final Set<TraceColumn> unseenColumns = EnumSet.noneOf(TraceColumn.class);

    private boolean ignoresHost;
    private boolean hasSizeField;

    // The latest line's names and their mapping. Most lines share one list of names, and then need no look-up.
    private List<String> latestNames = List.of();
    private ColumnMapping latestMapping = new ColumnMapping(Map.of(), List.of());

    /** The mapping of the first line that is a request, or else of the first line that has fields. */
    private ColumnMapping firstMapping = latestMapping;

    public LogReader(ReadContext context) {
        this.context = context;
        context.options().columns().keySet().stream()
                .filter(column -> !context.options().excludes(column))
                .forEach(unseenColumns::add);
    }

    /** Reads the whole file with parsers from this supplier: one for the sample, and one for the file. */
    public void read(TextSample sample, Supplier<LineParser> parsers) {
        List<LogLine> firstLines = parseSample(sample, parsers.get());
        ignoresHost = !context.options().names(TraceColumn.HOST)
                && firstLines.stream().anyMatch(LogReader::hasClientAsHost);
        firstLines.forEach(this::mappingOf);
        List<List<String>> firstRows = firstLines.stream()
                .filter(line -> line.names().equals(firstMapping.names()))
                .map(LogLine::values)
                .toList();
        LineReader lines = context.lines();
        RequestCollector collector = new RequestCollector(
                context, lines, new TimeColumnReader(context, lines, firstMapping, firstRows, ' '));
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

    /** Some log shippers call the client's address "host". In a video's id, that would keep clients from sharing it. */
    private static boolean hasClientAsHost(LogLine line) {
        return line.get("host").matches("[\\d.]{7,15}|[0-9a-fA-F]*:[0-9a-fA-F]*:[0-9a-fA-F:.]*");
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
        if (!mapping.has(TraceColumn.VIDEO)) {
            context.skippedRows().add(SkippedRows.Reason.NOT_A_REQUEST, lines.number());
        } else if (mapping.has(TraceColumn.TIME) != firstMapping.has(TraceColumn.TIME)) {
            context.skippedRows().addMalformed(lines, "expected a time like those before it");
        } else {
            if (KnownPatterns.isFromServe(line)) {
                context.requests().markAsFromServe();
            }
            collector.add(mapping, RowCells.of(line.values()));
        }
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
        if (!line.names().equals(latestNames)) {
            if (mappingByNames.size() > MAX_CACHED_MAPPINGS) {
                mappingByNames.clear();
            }
            latestNames = line.names();
            latestMapping = mappingByNames.computeIfAbsent(latestNames, this::newMapping);
        }
        return latestMapping;
    }

    private ColumnMapping newMapping(List<String> names) {
        ColumnMapping found = new ColumnMapping(ColumnMapping.findByNames(names, context.options()), names);
        ColumnMapping mapping =
                ignoresHost && found.nameOf(TraceColumn.HOST).equals("host") ? found.without(TraceColumn.HOST) : found;
        mapping.columns().forEach(unseenColumns::remove);
        context.filter().lookForColumnsIn(mapping);
        hasSizeField |= mapping.has(TraceColumn.VIDEO) && mapping.hasSizes();
        if (firstMapping.names().isEmpty()
                || (!firstMapping.has(TraceColumn.VIDEO) && mapping.has(TraceColumn.VIDEO))) {
            firstMapping = mapping;
        }
        return mapping;
    }

    /** Rejects the file if, now that all its lines are known, it lacks a field that is needed. */
    private void checkColumns() {
        List<String> names = firstMapping.names();
        if (names.isEmpty()) {
            return;
        }
        unseenColumns.stream().findFirst().ifPresent(column -> {
            throw context.unknownColumn(context.options().columns().getOrDefault(column, ""), names);
        });
        context.requireFilteredColumns(firstMapping);
        if (!firstMapping.has(TraceColumn.VIDEO)) {
            throw context.invalid("no field has a known name for the video. It has: " + ReadContext.list(names)
                    + ". Name the fields, as in --columns time=NAME,video=NAME,size=NAME (workload.columns).");
        }
        if (!hasSizeField) {
            context.sizeRule().declareNoSizes();
        }
    }

    /** Returns the columns of the first request, in the syntax of {@code --columns}. */
    public String describeColumns() {
        return firstMapping.describeByNames();
    }

    public boolean hasTimes() {
        return firstMapping.has(TraceColumn.TIME);
    }
}
