package dev.matinee.harness.trace.log;

import dev.matinee.core.settings.Setting;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Parses lines by an nginx {@code log_format}: literal text with variables in it, such as
 * {@code $remote_addr [$time_local] "$request"}. Each variable becomes a field of its name.
 *
 * <p>A variable matches up to the next literal character, or by a rule of its own if its values can contain that
 * character. A run of two or more spaces matches any run of blanks. A line may go on after the pattern's end, since
 * operators often append fields to a standard format. If any field there is a range, it becomes the field
 * {@link #APPENDED_RANGE}.
 */
public final class LinePattern implements LineParser {
    static final String APPENDED_RANGE = "appended_range";

    private static final String VARIABLE = "\\$(?:\\{(\\w+)}|(\\w+))";

    /** Matches a variable (group 1 or 2), a run of spaces (3), or any other one character. */
    private static final Pattern PIECE = Pattern.compile("(?s)" + VARIABLE + "|( {2,})|.");

    /** Matches a string of nginx's configuration in single (group 1) or double (2) quotes. */
    private static final Pattern QUOTED = Pattern.compile("(?s)'((?:[^'\\\\]|\\\\.)*+)'|\"((?:[^\"\\\\]|\\\\.)*+)\"");

    /** Matches a Range or Content-Range value (group 1) that is a whole field, and not a part of a URL. */
    private static final Pattern RANGE_FIELD = Pattern.compile("(?:(?<=[\"\\s{|\\[(])|(?<=[rR]ange[=:]))"
            + "(bytes(?:=[\\d-]++(?:, ?[\\d-]++)*+| \\d++-\\d++/[\\d*]++))(?![^\"\\s}|\\]),;])");

    /** Text with no quote or backslash. Java matches an atomic group much faster than a possessive quantifier. */
    private static final String PLAIN_TEXT = "(?>[^\"\\\\]*)";

    /** A list of addresses or of upstream results, which nginx separates with commas or colons between spaces. */
    private static final String LIST = "(?:(?:, ?| : )[^\\s,]++)*+";

    /** The patterns of variables that mean the same wherever they stand. Each has one group, which is the value. */
    private static final Map<String, String> FIXED_PATTERNS = Map.of(
            "status", "(\\d{3}|-1?|0)",
            "time_iso8601", "(\\d{4}-\\d\\d-\\d\\dT[\\d:.]++(?:Z|[+-]\\d\\d:?\\d\\d)?)",
            "msec", "(\\d{1,11}+(?:\\.\\d{1,9}+)?)",
            "is_args", "(\\??)");

    /** The patterns of variables whose values have spaces, for use outside quotes and brackets. */
    private static final Map<String, String> UNQUOTED_PATTERNS = Map.of(
            "time_local", "(\\d\\d/\\w{3}/\\d{4}:\\d\\d:\\d\\d:\\d\\d [+-]\\d{4})",
            "request", "(-|\\S++ \\S+ HTTP/[\\d.]++)",
            "http_user_agent", "(.{0,1000}?)",
            "sent_http_content_range", "(bytes [\\d*/-]++|-?)");

    private final List<String> names = new ArrayList<>();
    private final Map<String, String> ownPatterns;
    private final Pattern pattern;

    /** How many of the variables are in the part that every line must have. */
    private final int requiredVariables;

    /**
     * Compiles a format.
     *
     * @param ownPatterns for some variables, a regular expression with one group that replaces the usual rule
     * @param optionalParts formats that may follow, each only after the one before it
     */
    LinePattern(String format, Map<String, String> ownPatterns, String... optionalParts) {
        this.ownPatterns = ownPatterns;
        StringBuilder regex = new StringBuilder(toRegex(format));
        this.requiredVariables = names.size();
        Arrays.stream(optionalParts).forEach(part -> regex.append("(?:").append(toRegex(part)));
        // The flag lets a dot match the bytes that are line breaks only in Unicode.
        this.pattern = Pattern.compile(regex + ")?".repeat(optionalParts.length), Pattern.DOTALL);
        names.add(APPENDED_RANGE);
    }

    public LinePattern(String format) {
        this(format, Map.of());
    }

    /**
     * Returns the format in a setting, which may hold just the format's text or a whole {@code log_format} directive.
     */
    public static String formatIn(Setting setting) {
        String text = setting.asText().strip();
        String format = text.startsWith("log_format") || text.startsWith("'") ? joinQuoted(text) : text;
        if (!Pattern.compile(VARIABLE).matcher(format).find()) {
            throw setting.invalid(
                    "has no variable. Give an nginx log_format in single quotes, so that the shell leaves "
                            + "it alone, as in '$remote_addr [$time_local] \"$request\" $status $body_bytes_sent'");
        }
        return format.replace("\\t", "\t").strip();
    }

    private static String joinQuoted(String directive) {
        return QUOTED.matcher(directive)
                .results()
                .map(string -> Objects.requireNonNullElse(string.group(1), string.group(2))
                        .replaceAll("\\\\([\"'])", "$1"))
                .collect(Collectors.joining());
    }

    private String toRegex(String format) {
        StringBuilder regex = new StringBuilder();
        for (Matcher piece = PIECE.matcher(format); piece.find(); ) {
            String name = piece.group(1) != null ? piece.group(1) : piece.group(2);
            if (name != null) {
                names.add(name);
                regex.append(ownPatterns.getOrDefault(name, patternOf(name, format.substring(piece.end()))));
            } else {
                regex.append(piece.group(3) != null ? "[ \\t]++" : Pattern.quote(piece.group()));
            }
        }
        return regex.toString();
    }

    /** Returns the pattern of a variable that is followed by this text of the format. */
    private static String patternOf(String name, String following) {
        // A variable that another follows directly ends where that one does, or earlier by a rule below.
        String literal = following.replaceFirst("^(" + VARIABLE + ")*", "");
        char end = literal.isEmpty() ? ' ' : literal.charAt(0);
        if (FIXED_PATTERNS.containsKey(name)) {
            return FIXED_PATTERNS.get(name);
        }
        if (following.startsWith("$") && name.matches("(http_|v)?host|server_name|uri")) {
            return name.equals("uri") ? "([^?\\s\"]*+)" : "([^/\\s\"]*+)";
        }
        if (end == '"') {
            // Some servers do not escape the quotes in a request, so it ends only where the rest of the line fits.
            return name.equals("request")
                    ? "(" + PLAIN_TEXT + ".*?)(?<!\\\\)"
                    : "(" + PLAIN_TEXT + "(?:\\\\." + PLAIN_TEXT + ")*+)";
        }
        if ("]\t|".indexOf(end) < 0 && UNQUOTED_PATTERNS.containsKey(name)) {
            return literal.isEmpty() && name.equals("http_user_agent") ? "(.*+)" : UNQUOTED_PATTERNS.get(name);
        }
        return unquotedPattern(name, end);
    }

    private static String unquotedPattern(String name, char end) {
        if (end == ' ') {
            // Of a list, the first item is the value: in X-Forwarded-For, that is the client.
            return name.matches("remote_addr|.*forwarded_for|upstream_.*") ? "([^\\s,]*+)" + LIST : "(\\S*+)";
        }
        // An IPv6 address has colons of its own before that of its port.
        return end == ':' ? "(\\S{0,100})" : String.format(Locale.ROOT, "([^\\x{%x}]*+)", (int) end);
    }

    @Override
    public Optional<LogLine> parse(String line) {
        Matcher match = pattern.matcher(line);
        if (!match.lookingAt()) {
            return Optional.empty();
        }
        List<String> values = new ArrayList<>(names.size());
        for (int group = 1; group < names.size(); group++) {
            values.add(Objects.requireNonNullElse(match.group(group), ""));
        }
        values.add(findRange(line, match.end(requiredVariables)));
        return Optional.of(new LogLine(names, values));
    }

    /** Returns the range among a line's further fields. A Content-Range wins, since it says what was really sent. */
    static String findRange(String line, int from) {
        if (line.indexOf("bytes", from) < 0) {
            return "";
        }
        return RANGE_FIELD
                .matcher(line.substring(from))
                .results()
                .map(range -> range.group(1))
                .max(Comparator.comparing(range -> range.startsWith("bytes ")))
                .orElse("");
    }

    /** Returns a parser whose lines have one more field, which is computed from the others. */
    LineParser withField(String name, Function<LogLine, String> value) {
        return withFields(List.of(name), line -> List.of(value.apply(line)));
    }

    /** Returns a parser whose lines have further fields, which are computed from the others. */
    LineParser withFields(List<String> further, Function<LogLine, List<String>> values) {
        List<String> allNames = Stream.concat(names.stream(), further.stream()).toList();
        return text -> parse(text).map(line -> {
            List<String> allValues = new ArrayList<>(line.values());
            allValues.addAll(values.apply(line));
            return new LogLine(allNames, allValues);
        });
    }
}
