package dev.matinee.harness.trace.row;

import dev.matinee.core.settings.Unit;
import dev.matinee.harness.trace.text.DecimalParser;
import java.util.regex.Pattern;

/** Parses a size as tables and logs write it: in bytes, perhaps with marks between the thousands, or with a unit. */
public final class SizeCellParser {
    /** The result for text that is not a size. */
    public static final long INVALID = -1;

    /** The result for a size whose comma or point means different things in different countries. */
    public static final long AMBIGUOUS = -2;

    /**
     * Matches a size whose comma or point could separate either thousands or decimals. That is one to three digits,
     * followed either by a comma, exactly three digits and any unit ({@code 1,000} or {@code 1,250GB}), or by a point
     * and three digits with no unit ({@code 1.000}).
     */
    private static final Pattern AMBIGUOUS_SIZE = Pattern.compile("\\d{1,3}(,\\d{3}(?!\\d).*|\\.\\d{3})");

    /**
     * Matches a number whose marks can only separate thousands. After one to three digits, it has either two or more
     * groups of three behind the same comma or point ({@code 1,000,000}), or one or more groups behind a space, an
     * apostrophe or a narrow no-break space ({@code 1'000}).
     */
    private static final Pattern GROUPED_SIZE =
            Pattern.compile("\\d{1,3}(([,.])\\d{3}(\\2\\d{3}){1,5}|([ '\\u202f]\\d{3}){1,6})");

    private SizeCellParser() {}

    /** Returns the size in bytes, 0 if the text is empty or "-", or else {@link #INVALID} or {@link #AMBIGUOUS}. */
    public static long parse(String text) {
        if (text.isEmpty() || text.equals("-")) {
            return 0;
        }
        long plain = DecimalParser.scaled(text, 0);
        if (plain >= 0) {
            return plain;
        }
        String digits = GROUPED_SIZE.matcher(text).matches() ? text.replaceAll("\\D", "") : text;
        if (AMBIGUOUS_SIZE.matcher(digits).matches()) {
            return AMBIGUOUS;
        }
        return Unit.BYTES
                .parse(digits.replace(',', '.'))
                .filter(bytes -> bytes >= 0)
                .orElse(INVALID);
    }
}
