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
        if (!wouldTake(content)) {
            return false;
        }
        String plain = CommandWords.withoutComment(content);

        // The text keeps the script's line numbers, for the errors.
        text.append("\n".repeat(Math.max(0, line - 1 - lines))).append(content).append('\n');
        lines = line;
        openBrackets += count(plain, "{[") - count(plain, "}]");
        return true;
    }

    /**
     * A command ends the settings even inside a bracket, so that a bracket which is never closed gets its error.
     */
    boolean wouldTake(String content) {
        boolean hasKey = SETTING.matcher(CommandWords.withoutComment(content)).matches();
        boolean hasVerb = CommandWords.startsWithVerb(content);
        return openBrackets > 0 ? hasKey || !hasVerb : hasKey && !hasVerb;
    }

    boolean isEmpty() {
        return text.isEmpty();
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
