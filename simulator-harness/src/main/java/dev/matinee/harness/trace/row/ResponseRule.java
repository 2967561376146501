package dev.matinee.harness.trace.row;

import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Decides whether a logged request is one that a cache would serve: a read that was answered with the video or a part
 * of it. A row with no method counts as a read, and one with no status as a success.
 */
public final class ResponseRule {
    /** HTTP's GET, the reads of Memcached and CacheLib, and the read of a block trace. */
    private static final Set<String> READS = Set.of("GET", "GETS", "GET_LEASE", "READ");

    /** The result of {@link #statusOf} for a row that has no status column. */
    static final int NO_STATUS = -1;

    /** The result of {@link #statusOf} for a cell that holds something else, as when the row's cells are shifted. */
    static final int INVALID_STATUS = -2;

    private static final Pattern COMMON_STATUS = Pattern.compile("20[046]|30[12478]|40[0-8]|41[06]|429|499|50[0-4]");

    private ResponseRule() {}

    public static boolean isRead(String method) {
        return READS.contains(method) || READS.contains(method.toUpperCase(Locale.ROOT));
    }

    /** Whether the text is a status that servers often send. Other numbers from 100 to 599 are rarely statuses. */
    public static boolean isCommonStatus(String text) {
        return COMMON_STATUS.matcher(String.valueOf(parseStatus(text))).matches();
    }

    static boolean isSuccess(int status) {
        return status == 200 || status == 206 || status == NO_STATUS;
    }

    static int statusOf(MappedRow row) {
        return row.has(TraceColumn.STATUS) ? parseStatus(row.text(TraceColumn.STATUS)) : NO_STATUS;
    }

    /**
     * Parses a status such as {@code 200}, {@code 200.0} or {@code 200 OK}. The marks that logs write for a request
     * that got no response are returned as zero.
     */
    private static int parseStatus(String text) {
        int digits = 0;
        while (digits < text.length() && text.charAt(digits) >= '0' && text.charAt(digits) <= '9') {
            digits++;
        }
        if (digits == 0) {
            return text.isEmpty() || text.equals("-") || text.equals("-1") ? 0 : INVALID_STATUS;
        }
        boolean endsThere = digits == text.length() || text.charAt(digits) == ' ' || text.endsWith(".0");
        return digits <= 3 && endsThere ? Integer.parseInt(text, 0, digits, 10) : INVALID_STATUS;
    }
}
