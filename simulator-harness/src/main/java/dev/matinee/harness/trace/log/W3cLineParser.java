package dev.matinee.harness.trace.log;

import dev.matinee.harness.trace.text.LineReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Parses the W3C extended log format, which CloudFront and IIS write. A {@code #Fields} line names the fields of the
 * lines below it, and may appear again to change them. Fields are separated by tabs if the line has any, and otherwise
 * by blanks. A field in double quotes may contain blanks, and a quote inside it is doubled.
 */
public final class W3cLineParser implements LineParser {
    private static final String FIELDS = "#Fields:";
    private static final String DATE = "#Date:";
    private static final Pattern BLANKS = Pattern.compile("[ \\t]+");
    private static final String QUOTED = "\"[^\"]*+(?:\"\"[^\"]*+)*+\"";
    private static final Pattern FIELD = Pattern.compile(QUOTED + "(?!\\S)|\\S++");

    private List<String> names = List.of();
    private int timeIndex;
    private int dateIndex;

    /** The date for lines that have no date field, from the latest {@code #Date} line. */
    private String date = "1970-01-01";

    public static boolean isFieldsDirective(String line) {
        return line.startsWith(FIELDS) && line.contains("cs-uri");
    }

    @Override
    public void onDirective(String line, LineReader lines) {
        if (line.startsWith(DATE)) {
            date = BLANKS.split(line.substring(DATE.length()).strip(), 2)[0];
        } else if (line.startsWith(FIELDS)) {
            names = List.of(BLANKS.split(line.substring(FIELDS.length()).strip().toLowerCase(Locale.ROOT), -1));
            timeIndex = names.indexOf("time");
            dateIndex = names.indexOf("date");
            if (timeIndex < 0 || !(names.contains("cs-uri-stem") || names.contains("cs-uri"))) {
                throw lines.invalid("the fields must include time, and cs-uri-stem or cs-uri");
            }
        }
    }

    /** Returns the line's fields, with the date put in front of the time of day. */
    @Override
    public Optional<LogLine> parse(String line) {
        List<String> values = (line.indexOf('\t') >= 0
                        ? Arrays.stream(line.split("\t", -1))
                        : FIELD.matcher(line).results().map(MatchResult::group))
                .limit(names.size())
                .map(W3cLineParser::unquote)
                .collect(Collectors.toCollection(ArrayList::new));
        if (values.size() < names.size() || names.isEmpty()) {
            return Optional.empty();
        }
        values.set(timeIndex, (dateIndex < 0 ? date : values.get(dateIndex)) + " " + values.get(timeIndex));
        return Optional.of(new LogLine(names, values));
    }

    private static String unquote(String field) {
        return field.length() > 1 && field.startsWith("\"") && field.endsWith("\"")
                ? field.substring(1, field.length() - 1).replace("\"\"", "\"")
                : field;
    }
}
