package dev.matinee.harness.trace.log;

import dev.matinee.harness.trace.text.LineReader;
import java.util.Optional;

/** Splits the lines of one log into named fields. An instance may have state, so it belongs to one pass over a file. */
@FunctionalInterface
public interface LineParser {
    /** Returns the fields of a line that has no blanks at its ends, or empty if it is not a line of this log. */
    Optional<LogLine> parse(String line);

    /** Handles a line that starts with {@code #}. By default such a line is a comment. */
    default void onDirective(String line, LineReader lines) {}

    /** Parses what follows the line's syslog prefix or, if that fails or there is none, the whole line. */
    default Optional<LogLine> parseAfterAnyPrefix(String line) {
        return SyslogPrefix.strip(line).flatMap(this::parse).or(() -> parse(line));
    }

    /** Returns a parser that tries the other one on the lines that this one does not match. */
    default LineParser or(LineParser other) {
        return line -> parse(line).or(() -> other.parse(line));
    }
}
