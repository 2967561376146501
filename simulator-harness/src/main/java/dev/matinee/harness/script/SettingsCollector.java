package dev.matinee.harness.script;

import java.util.regex.Pattern;

/**
 * Gathers the settings of a script that comes one line at a time. With no later {@code ---} to go by, it takes a line
 * for a setting only if that has the look of one, so that a mistyped command still gets its error at once.
 */
final class SettingsCollector {
    private static final Pattern SETTING = Pattern.compile("(?s)include\\s.*|[\\w.\"-]++\\s*+[=:{].*");

    private final StringBuilder text = new StringBuilder();
    private int lines;
    private long openBrackets;

    /** Takes the line if it is a part of the settings, and returns whether it is. */
    boolean offer(int line, String content) {
        String plain = CommandWords.withoutComment(content);
        boolean isSetting = SETTING.matcher(plain).matches()
                && Verb.find(CommandWords.firstWordOf(plain)).isEmpty();
        if (openBrackets <= 0 && !isSetting) {
            return false;
        }
        // The text keeps the script's line numbers, for the errors.
        text.append("\n".repeat(Math.max(0, line - 1 - lines))).append(content).append('\n');
        lines = line;
        openBrackets += count(plain, "{[") - count(plain, "}]");
        return true;
    }

    private static long count(String line, String characters) {
        return line.chars()
                .filter(character -> characters.indexOf(character) >= 0)
                .count();
    }

    /** Returns the settings so far, and forgets them. */
    String take() {
        String taken = text.toString();
        text.setLength(0);
        lines = 0;
        openBrackets = 0;
        return taken;
    }
}
