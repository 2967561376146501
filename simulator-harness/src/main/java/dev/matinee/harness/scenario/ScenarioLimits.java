package dev.matinee.harness.scenario;

import dev.matinee.core.BadInputException;
import dev.matinee.harness.trace.text.TextFile;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Checks the text of one scenario, with all that it includes, against the limits on size and nesting.
 *
 * <p>The check comes before parsing because the HOCON library has no limits of its own. It recurses once for each level
 * of nesting, and takes time that grows with the square of the number of keys in an object.
 */
final class ScenarioLimits {
    static final int MAX_CHARS = 10_000_000;

    /** Each bracket, each brace and each dot in a key is one level. */
    static final int MAX_NESTING = 100;

    private static final int MAX_FILES = 100;

    /** Keys inside lists, such as those of a script's steps, are not counted. */
    private static final int MAX_KEYS = 20_000;

    private static final int MAX_SUBSTITUTIONS = 1000;

    /**
     * Matches the next token that matters here. Comments and strings come first, so that the punctuation inside them is
     * passed over. They are followed by a substitution, the operator that appends to a list, and single characters.
     */
    private static final Pattern TOKEN = Pattern.compile("(?:#|//)[^\\n]*+|\"\"\"(?s:.*?)\"{3,}+"
            + "|\"[^\"\\\\\\n]*+(?:\\\\.[^\"\\\\\\n]*+)*+\"?|\\$\\{|\\+=|[\\[\\]{}.,=:\\n]");

    /** An open bracket or brace: the level of nesting inside it, and whether it is a list or is inside one. */
    private record Scope(int level, boolean inList) {}

    private static final Scope TOP = new Scope(0, false);

    private int files;
    private int chars;
    private int keys;
    private int substitutions;

    // The state of the scan of the current text.
    private final Deque<Scope> scopes = new ArrayDeque<>();
    private String name = "";
    private int line;
    private int dotsInKey;
    private boolean inValue;

    /** Reads a file's text, but stops as soon as the scenario has too many characters. */
    String read(Path file) {
        return TextFile.read(
                file,
                MAX_CHARS - chars,
                text -> (text.toString().contains("\n") ? "" : "has a line that ")
                        + "is longer than the limit of 10 million characters for a scenario and what it includes");
    }

    /** Adds a text to the scenario's totals, and rejects it if it breaks a limit. */
    void check(String textName, String text) {
        name = textName;
        line = 1;
        scopes.clear();
        endField();
        chars += text.length();
        require(++files, MAX_FILES, "included files");
        for (Matcher token = TOKEN.matcher(text); token.find(); ) {
            onToken(token.group());
        }
    }

    private void onToken(String token) {
        switch (token) {
            case "${" -> {
                require(++substitutions, MAX_SUBSTITUTIONS, "substitutions");
                open(true);
            }
            case "+=" -> {
                require(++substitutions, MAX_SUBSTITUTIONS, "substitutions, counting each +=");
                endKey();
            }
            case "=", ":" -> endKey();
            case "{", "[" -> {
                endKey();
                open(token.equals("["));
            }
            case "}", "]" -> scopes.poll();
            case "." -> {
                dotsInKey += inValue ? 0 : 1;
                require(scope().level() + dotsInKey, MAX_NESTING, "levels of nesting");
            }
            case ",", "\n" -> endField();
            default -> {}
        }
        line += (int) token.chars().filter(character -> character == '\n').count();
    }

    private void endKey() {
        if (!inValue && !scope().inList()) {
            require(++keys, MAX_KEYS, "keys");
        }
        inValue = true;
    }

    private void endField() {
        dotsInKey = 0;
        inValue = false;
    }

    private void open(boolean isList) {
        scopes.push(new Scope(scope().level() + dotsInKey + 1, isList || scope().inList()));
        require(scope().level(), MAX_NESTING, "levels of nesting");
        endField();
    }

    private Scope scope() {
        return Objects.requireNonNullElse(scopes.peek(), TOP);
    }

    private void require(int count, int limit, String what) {
        if (count > limit) {
            throw new BadInputException(String.format(
                    Locale.ROOT, "%s:%d: the scenario has more than the limit of %,d %s", name, line, limit, what));
        }
    }
}
