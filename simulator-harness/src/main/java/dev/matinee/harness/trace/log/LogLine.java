package dev.matinee.harness.trace.log;

import java.util.List;

/**
 * The fields of one line of a log.
 *
 * @param names in the order of the line. Lines of one shape have equal lists, and usually share one.
 * @param values one for each name
 */
public record LogLine(List<String> names, List<String> values) {
    /** Returns the value of the field with exactly this name, or empty text if there is none. */
    String get(String name) {
        int index = names.indexOf(name);
        return index < 0 ? "" : values.get(index);
    }
}
