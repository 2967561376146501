package dev.matinee.proxy.http;

import java.util.List;
import java.util.OptionalLong;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The operator's lifetimes for the responses with status 200 whose paths match a pattern.
 *
 * @param lifetimeMillis replaces whatever the origin says of freshness
 * @param defaultLifetimeMillis applies only if the origin says nothing of it
 */
public record PathRule(Pattern path, OptionalLong lifetimeMillis, OptionalLong defaultLifetimeMillis) {
    /** Returns the pattern for a text in which each {@code *} stands for any characters, slashes included. */
    public static Pattern patternOf(String glob) {
        List<String> parts =
                Stream.of(glob.split("\\*", -1)).map(Pattern::quote).toList();
        StringBuilder regex = new StringBuilder(parts.get(0));
        for (int i = 1; i < parts.size(); i++) {
            // Each inner part is matched where it first can be, and never again, so no path takes long to reject.
            regex.append(i < parts.size() - 1 ? "(?>.*?" + parts.get(i) + ")" : ".*" + parts.get(i));
        }
        return Pattern.compile(regex.toString());
    }
}
