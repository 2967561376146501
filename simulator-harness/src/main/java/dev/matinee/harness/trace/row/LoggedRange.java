package dev.matinee.harness.trace.row;

import dev.matinee.harness.trace.block.RequestBlock;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A range of a file, as a log gives it.
 *
 * @param firstByte the position of the first byte, or {@link RequestBlock#SUFFIX_RANGE}
 * @param bytes the length of the range, or {@link #TO_THE_END}
 * @param fileBytes the size of the whole file, or zero if the range does not give it
 */
public record LoggedRange(long firstByte, long bytes, long fileBytes) {
    static final long TO_THE_END = Long.MAX_VALUE;

    /** What a request with no range asks for. */
    static final LoggedRange WHOLE_FILE = new LoggedRange(RequestBlock.NO_RANGE, TO_THE_END, 0);

    /** Matches the unit. IIS writes a space as a plus, and CloudFront escapes it. */
    private static final Pattern UNIT = Pattern.compile("(?i)bytes(?:[=+ ]|%20|%3D)");

    /** Matches one range. The groups are the first byte, the last byte, the file's size, and a suffix's length. */
    private static final Pattern RANGE = Pattern.compile("(\\d{1,17})-(\\d*+)(?:/(?:(\\d{1,17})|\\*))?|-(\\d{1,17})");

    private static final int MAX_DIGITS = 17;

    /**
     * Parses the value of a Range field, such as {@code bytes=0-99,200-}, or of a Content-Range field, such as
     * {@code bytes 0-99/5000}. The unit may be left out, except before a suffix, since "-1" often means no value.
     * Returns no ranges if any part is invalid.
     */
    public static List<LoggedRange> parseAll(String text) {
        Matcher unit = UNIT.matcher(text);
        int start = unit.lookingAt() ? unit.end() : 0;
        List<LoggedRange> ranges = new ArrayList<>();
        for (String part : text.substring(start).split(",", -1)) {
            Matcher range = RANGE.matcher(part.strip());
            if (!range.matches()
                    || (start == 0 && range.group(4) != null)
                    || of(range).bytes() <= 0) {
                return List.of();
            }
            ranges.add(of(range));
        }
        return ranges;
    }

    private static LoggedRange of(Matcher range) {
        if (range.group(4) != null) {
            return new LoggedRange(RequestBlock.SUFFIX_RANGE, Long.parseLong(range.group(4)), 0);
        }
        long first = Long.parseLong(range.group(1));
        boolean isOpen = range.group(2).isEmpty() || range.group(2).length() > MAX_DIGITS;
        return new LoggedRange(
                first,
                isOpen ? TO_THE_END : Long.parseLong(range.group(2)) - first + 1,
                range.group(3) == null ? 0 : Long.parseLong(range.group(3)));
    }

    /** Returns the ranges of a row, from a column of ranges or else from its columns for the first and last byte. */
    static List<LoggedRange> of(MappedRow row) {
        String sent = row.textOrEmpty(TraceColumn.CONTENT_RANGE);
        String field = sent.isEmpty() ? row.textOrEmpty(TraceColumn.RANGE) : sent;
        if (!field.isEmpty()) {
            return parseAll(field);
        }
        String first = row.textOrEmpty(TraceColumn.RANGE_START);
        long firstByte = first.isEmpty() ? -1 : SizeCellParser.parse(first);
        if (firstByte < 0) {
            return List.of();
        }
        String last = row.textOrEmpty(TraceColumn.RANGE_END);
        long lastByte = last.isEmpty() ? -1 : SizeCellParser.parse(last);
        return List.of(new LoggedRange(firstByte, lastByte < firstByte ? TO_THE_END : lastByte - firstByte + 1, 0));
    }

    /** Returns how many bytes of a file of this size are in the range. A size of zero stands for an unknown one. */
    long bytesIn(long sizeOfFile) {
        return sizeOfFile == 0 ? bytes : Math.min(bytes, sizeOfFile - Math.max(0, firstByte));
    }
}
