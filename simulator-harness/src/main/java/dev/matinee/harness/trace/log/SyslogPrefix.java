package dev.matinee.harness.trace.log;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Recognises what syslog, the journal or a container runtime puts in front of each line of a program's log. */
final class SyslogPrefix {
    private static final String BSD_TIME = "[A-Z][a-z]{2} [ \\d]?\\d \\d\\d:\\d\\d:\\d\\d(?:\\.\\d++)?";
    private static final String ISO_TIME = "\\d{4}-\\d\\d-\\d\\dT\\S++";

    /** A program's name, perhaps with its process id, and a colon. */
    private static final String TAG = "[\\w./-]++(?:\\[\\d++])?: ";

    private static final Pattern PREFIX = Pattern.compile(String.join(
            "|",
            // RFC 3164, as in "<134>Mar 11 10:00:00 web nginx: ". The priority and the host may be missing.
            "(?:<\\d{1,3}>)?(?:" + BSD_TIME + "|" + ISO_TIME + ") (?:\\S++ )??" + TAG,
            // RFC 5424: a time, four more fields, and structured data.
            "<\\d{1,3}>1 (?:\\S++ ){5}(?:-|(?:\\[[^\\]]*+])++) ",
            // Kubernetes, as in "2024-03-11T10:00:00Z stdout F ".
            ISO_TIME + " std(?:out|err) F ",
            // Caddy's console encoder, whose lines end in JSON.
            "\\d{4}/\\d\\d/\\d\\d \\S++\\t[^{]*+(?=\\{)",
            // Docker Compose, as in "web-1  | ".
            "[\\w.-]++ ++\\| ",
            "[\\w./-]++\\[\\d++]: "));

    private SyslogPrefix() {}

    /** Returns the line without its prefix, or empty if it has none. */
    static Optional<String> strip(String line) {
        // Docker's json-file driver wraps each line, where the others put something in front of it.
        if (line.startsWith("{\"log\":") && line.contains("\"stream\":")) {
            return new JsonLineParser().parse(line).map(wrapper -> wrapper.get("log"));
        }
        Matcher prefix = PREFIX.matcher(line);
        return prefix.lookingAt() ? Optional.of(line.substring(prefix.end()).strip()) : Optional.empty();
    }
}
