package dev.matinee.harness.trace.text;

import dev.matinee.core.settings.Micros;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Parses dates and times as logs and spreadsheets write them, into microseconds since the epoch. A date with no offset
 * is taken as UTC, which is good enough because only the gaps between requests matter.
 *
 * <p>An instance remembers the order of day and month and its last result, so it belongs to one file and one thread.
 */
public final class DateParser {
    /** Whether the day or the month comes first in {@code 01/02/2024}. AUTO means that this is not known yet. */
    public enum Order {
        AUTO,
        DMY,
        MDY
    }

    /**
     * Matches a date with an optional time, such as {@code 2024-05-17T10:00:01.5Z}, {@code 17/May/2015:10:05:03 +0000}
     * or {@code 5/13/24 12:00 AM}. In order, it has:
     * <ol>
     * <li>three fields with the same separator between them, of which the middle one may be a month's name;
     * <li>optionally, after a T, colon, space or comma, the hours and minutes, and perhaps seconds and a fraction;
     * <li>optionally AM or PM, before which some programs write a narrow no-break space;
     * <li>optionally Z, UTC or GMT, and optionally an offset such as {@code +02}, {@code +0200} or {@code +02:00}.
     * </ol>
     */
    private static final Pattern DATE = Pattern.compile("(?i)(\\d{1,4})([-/. ])(\\d{1,2}|[a-z]{3,9})\\2(\\d{1,4})"
            + "(?:[T: ,]++(\\d{1,2}):(\\d\\d)(?::(\\d\\d)(?:[.,](\\d{1,9}))?)?)?[ \\u202f]*([ap]m)? "
            + "*(?:Z|UTC|GMT)?([+-]\\d\\d(?::?\\d\\d)?)?");

    // The groups of DATE.
    private static final int FIRST_FIELD = 1;
    private static final int SEPARATOR = 2;
    private static final int MIDDLE_FIELD = 3;
    private static final int LAST_FIELD = 4;
    private static final int HOUR = 5;
    private static final int MINUTE = 6;
    private static final int SECOND = 7;
    private static final int FRACTION = 8;
    private static final int AM_PM = 9;
    private static final int OFFSET = 10;

    private static final List<String> MONTHS =
            List.of("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec");

    private Order order;
    private String lastText = "";
    private OptionalLong lastMicros = OptionalLong.empty();

    public DateParser(Order order) {
        this.order = order;
    }

    public static boolean isDate(String text) {
        return DATE.matcher(text).matches();
    }

    /** Settles the order of day and month, if it is still unknown and one of the two is above 12 in this text. */
    public void learnOrder(String text) {
        Matcher parts = DATE.matcher(text);
        if (order == Order.AUTO && parts.matches() && isAmbiguous(parts)) {
            if (number(parts, FIRST_FIELD) > 12) {
                order = Order.DMY;
            } else if (number(parts, MIDDLE_FIELD) > 12) {
                order = Order.MDY;
            }
        }
    }

    /** Whether the text can be parsed only with the order of day and month, and that order is not known. */
    public boolean needsOrder(String text) {
        // A log has a date on every line, so the usual forms are ruled out without the pattern: 17/May and 2024-05.
        boolean hasMonthName = text.length() > 3 && Character.isLetter(text.charAt(3));
        boolean startsWithYear = text.length() > 4 && DecimalParser.scaled(text.substring(0, 4), 0) >= 0;
        if (order != Order.AUTO || hasMonthName || startsWithYear) {
            return false;
        }
        Matcher parts = DATE.matcher(text);
        return parts.matches() && isAmbiguous(parts);
    }

    /**
     * Whether the date's form leaves the order of day and month open. It does not if the year comes first, if the month
     * is a name, or if the separator is a point, with which every country puts the day first.
     */
    private static boolean isAmbiguous(Matcher parts) {
        return parts.group(FIRST_FIELD).length() < 4
                && Character.isDigit(parts.group(MIDDLE_FIELD).charAt(0))
                && !parts.group(SEPARATOR).equals(".");
    }

    /**
     * Returns the time since the epoch, or empty if the text is not a valid date. The last result is cached, since
     * consecutive lines of a log often have the same time.
     */
    public OptionalLong micros(String text) {
        if (!text.equals(lastText)) {
            lastText = text;
            lastMicros = parse(text);
        }
        return lastMicros;
    }

    private OptionalLong parse(String text) {
        Matcher parts = DATE.matcher(text);
        if (!parts.matches()) {
            return OptionalLong.empty();
        }
        try {
            int hour = parts.group(AM_PM) == null
                    ? number(parts, HOUR)
                    : number(parts, HOUR) % 12 + (parts.group(AM_PM).equalsIgnoreCase("pm") ? 12 : 0);
            long seconds = day(parts)
                    .atTime(hour, number(parts, MINUTE), number(parts, SECOND))
                    .toEpochSecond(parts.group(OFFSET) == null ? ZoneOffset.UTC : ZoneOffset.of(parts.group(OFFSET)));
            String fraction = Objects.requireNonNullElse(parts.group(FRACTION), "") + "000000";
            return OptionalLong.of(seconds * Micros.SECOND + Long.parseLong(fraction.substring(0, 6)));
        } catch (DateTimeException e) {
            return OptionalLong.empty();
        }
    }

    private LocalDate day(Matcher parts) {
        String middle = parts.group(MIDDLE_FIELD).toLowerCase(Locale.ROOT);
        int month = Character.isDigit(middle.charAt(0))
                ? Integer.parseInt(middle)
                : MONTHS.indexOf(middle.substring(0, 3)) + 1;
        if (parts.group(FIRST_FIELD).length() == 4) {
            return LocalDate.of(number(parts, FIRST_FIELD), month, number(parts, LAST_FIELD));
        }
        int year = number(parts, LAST_FIELD) + (parts.group(LAST_FIELD).length() <= 2 ? 2000 : 0);
        return order == Order.MDY && isAmbiguous(parts)
                ? LocalDate.of(year, number(parts, FIRST_FIELD), month)
                : LocalDate.of(year, month, number(parts, FIRST_FIELD));
    }

    private static int number(Matcher parts, int group) {
        return parts.group(group) == null ? 0 : Integer.parseInt(parts.group(group));
    }
}
