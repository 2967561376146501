package dev.matinee.harness.trace.format;

import dev.matinee.core.settings.Setting;
import dev.matinee.harness.trace.log.JsonLineParser;
import dev.matinee.harness.trace.log.KnownPatterns;
import dev.matinee.harness.trace.log.LineParser;
import dev.matinee.harness.trace.log.W3cLineParser;
import dev.matinee.harness.trace.row.ReadContext;
import dev.matinee.harness.trace.table.ArcTraceReader;
import dev.matinee.harness.trace.table.CsvTraceReader;
import dev.matinee.harness.trace.table.IdListReader;
import dev.matinee.harness.trace.text.TextSample;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The file formats of a request trace, which are the values of {@code workload.format}, and their detection. */
enum TraceFormat {
    AUTO,
    /** Columns separated by commas, semicolons, tabs, bars or blanks. */
    CSV,
    TSV,
    /** Columns with blanks between them: time, id and size unless there is a header. */
    WEBCACHESIM,
    /** One video id on each line. */
    IDS,
    ARC,
    ORACLE_GENERAL,
    /** One JSON object on each line. */
    JSON,
    W3C,
    /** Lines in the nginx {@code log_format} that the user has given. */
    PATTERN,
    // The rest are lines of one of the KnownPatterns.
    COMBINED,
    SQUID,
    LANCACHE,
    HAPROXY,
    ALB,
    S3,
    TWITTER,
    MSR,
    CACHELIB,
    WIKIPEDIA;

    private static final int MAX_SAMPLE_LINES = 200;

    /** JSON comes last, since Docker wraps the lines of the others in it. */
    private static final List<TraceFormat> LOGS = List.of(COMBINED, SQUID, LANCACHE, HAPROXY, ALB, S3, JSON);

    /** Matches a row of numbers with two colons between them, as the older MovieLens ratings are. */
    private static final Pattern COLON_SEPARATED = Pattern.compile("\\d++(?:::[\\d.]++){2,9}");

    /** Matches the part of a web log's line that has two numbers between the status and the next quoted field. */
    private static final Pattern TWO_SIZES = Pattern.compile("\" \\d{3} \\d++ \\d++ \"");

    static TraceFormat read(Setting setting) {
        if (setting.asText().contains("$")) {
            throw setting.invalid("is the name of a format. Give an nginx log_format with --log-format.");
        }
        Map<String, TraceFormat> names = new HashMap<>(Map.of("common", COMBINED, "cloudfront", W3C, "lirs", IDS));
        Arrays.stream(values())
                .filter(format -> format != PATTERN)
                .forEach(format -> names.put(format.label(), format));
        return setting.asChoice(names);
    }

    String label() {
        return this == ORACLE_GENERAL ? "oracleGeneral" : name().toLowerCase(Locale.ROOT);
    }

    /** Returns the format of a text with this sample. Text that fits no other format is CSV. */
    static TraceFormat detect(TextSample sample) {
        List<String> all = sample.lines().stream().limit(MAX_SAMPLE_LINES).toList();
        List<String> rows = all.stream().filter(line -> !line.startsWith("#")).toList();
        if (all.stream().anyMatch(W3cLineParser::isFieldsDirective)) {
            return W3C;
        }
        // A tenth of the lines are enough for a log, since other text is unlikely to parse as a log line. The public
        // traces are plain tables, so most lines must fit.
        return LOGS.stream()
                .filter(format -> 10 * format.countMatching(rows) > rows.size())
                .findFirst()
                .or(() -> Stream.of(TWITTER, MSR)
                        .filter(format -> 2 * format.countMatching(rows) > rows.size())
                        .findFirst())
                .orElseGet(() -> detectTable(rows));
    }

    private static TraceFormat detectTable(List<String> rows) {
        // With their headers, these two are read as any other table is.
        for (TraceFormat format : List.of(CACHELIB, WIKIPEDIA)) {
            if (!rows.isEmpty() && format.countMatching(rows) == rows.size()) {
                return format;
            }
        }
        if (ArcTraceReader.fits(rows)) {
            return ARC;
        }
        return IdListReader.fits(rows) && !isColonSeparated(rows) ? IDS : CSV;
    }

    private static boolean isColonSeparated(List<String> rows) {
        return !rows.isEmpty() && COLON_SEPARATED.matcher(rows.get(0)).matches();
    }

    private long countMatching(List<String> lines) {
        LineParser parser = newLineParser().orElseThrow();
        return lines.stream()
                .filter(line -> parser.parseAfterAnyPrefix(line).isPresent())
                .count();
    }

    /** Returns a parser if this is a log of a fixed format. */
    Optional<LineParser> newLineParser() {
        return Optional.ofNullable(
                switch (this) {
                    case JSON -> new JsonLineParser();
                    case W3C -> new W3cLineParser();
                    case COMBINED -> KnownPatterns.COMBINED;
                    case SQUID -> KnownPatterns.SQUID;
                    case LANCACHE -> KnownPatterns.LANCACHE;
                    case HAPROXY -> KnownPatterns.HAPROXY;
                    case ALB -> KnownPatterns.ALB;
                    case S3 -> KnownPatterns.S3;
                    case TWITTER -> KnownPatterns.TWITTER;
                    case MSR -> KnownPatterns.MSR;
                    case CACHELIB -> KnownPatterns.CACHELIB;
                    case WIKIPEDIA -> KnownPatterns.WIKIPEDIA;
                    case AUTO, CSV, TSV, WEBCACHESIM, IDS, ARC, ORACLE_GENERAL, PATTERN -> null;
                });
    }

    /** Returns what the user should know about how a file is read, where other programs might read it otherwise. */
    Optional<String> note(TextSample sample) {
        return Optional.ofNullable(
                switch (this) {
                    case TWITTER -> "is read as a Twitter cache trace: its gets, each the size of its key and value";
                    case MSR -> "is read as an MSR Cambridge trace: its reads, each for the object at its offset";
                    case CACHELIB -> "is read as a CacheLib trace: its GETs, each as often as its op_count says";
                    case COMBINED ->
                        sample.lines().stream().limit(1).anyMatch(TWO_SIZES.asPredicate())
                                ? "has two numbers after the status, and the first is read as the size; "
                                        + "--log-format can say otherwise"
                                : null;
                    case WIKIPEDIA -> "is read as a Wikipedia CDN trace";
                    default -> null;
                });
    }

    /** Reads a file of a format that is a table. Returns its column mapping in the syntax of {@code --columns}. */
    String readTable(ReadContext context, TextSample sample) {
        return switch (this) {
            case TSV -> CsvTraceReader.read(context, sample, "\t", false);
            case WEBCACHESIM -> CsvTraceReader.read(context, sample, "", true);
            case IDS -> IdListReader.read(context, sample);
            case ARC -> ArcTraceReader.read(context);
            default -> CsvTraceReader.read(context, sample, isColonSeparated(sample.lines()) ? ":" : ",;\t|", false);
        };
    }
}
