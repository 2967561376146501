package dev.matinee.harness.trace.log;

import dev.matinee.harness.trace.text.TextSample;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Guesses the nginx {@code log_format} of a web server's log that is in no known format, as advice for the user. The
 * fields that it does not recognise are numbered.
 */
public final class LogFormatGuess {
    private static final Pattern FIELD = Pattern.compile("\"[^\"]*+\"|\\[[^\\]]*+]|\\S++");

    /** A variable, with any quotes or brackets around it, and a pattern for the fields that it may stand for. */
    private record Variable(String text, String field) {}

    private static final Variable REQUEST = new Variable("\"$request\"", "\"[A-Z]+ \\S+ HTTP/[\\d.]+\"");
    private static final Variable STATUS = new Variable("$status", "[1-5]\\d\\d");
    private static final Variable BYTES = new Variable("$body_bytes_sent", "\\d+");
    private static final List<Variable> VARIABLES = List.of(
            REQUEST,
            STATUS,
            BYTES,
            new Variable("[$time_local]", "\\[\\d[\\w/-]{9,}[:T].*"),
            new Variable("$time_iso8601", "\\d{4}-\\d\\d-\\d\\dT\\S+"),
            new Variable("$msec", "\\d{10}\\.\\d{3}"),
            new Variable("$remote_addr", "\\d+(\\.\\d+){3}|[\\da-f:]*::[\\da-f:]*|([\\da-f]+:){7}[\\da-f]+"),
            new Variable("\"$http_range\"", "\"bytes=.*"));

    private LogFormatGuess() {}

    /**
     * Returns a format for the first line, if that has a quoted request and most lines of the sample fit the format.
     */
    public static Optional<String> of(TextSample sample) {
        List<String> lines = sample.lines();
        List<Variable> unused = new ArrayList<>(VARIABLES);
        List<String> fields = new ArrayList<>();
        for (Matcher field = FIELD.matcher(lines.isEmpty() ? "" : lines.get(0)); field.find(); ) {
            Optional<Variable> variable = unused.stream()
                    // The bytes come after the status in every usual format, and look like any other number.
                    .filter(candidate -> !(candidate.equals(BYTES) && unused.contains(STATUS)))
                    .filter(candidate -> field.group().matches(candidate.field()))
                    .findFirst();
            variable.ifPresent(unused::remove);
            fields.add(variable.map(Variable::text).orElse(numbered(field.group(), fields.size() + 1)));
        }
        String format = String.join(" ", fields);
        return unused.contains(REQUEST) || !fitsMost(format, lines) ? Optional.empty() : Optional.of(format);
    }

    private static String numbered(String field, int number) {
        if (field.startsWith("\"") && field.endsWith("\"")) {
            return "\"$field" + number + "\"";
        }
        return field.startsWith("[") && field.endsWith("]") ? "[$field" + number + "]" : "$field" + number;
    }

    private static boolean fitsMost(String format, List<String> lines) {
        LineParser parser = new LinePattern(format);
        return 2 * lines.stream().filter(line -> parser.parse(line).isPresent()).count() > lines.size();
    }
}
