package dev.matinee.harness.trace.text;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Splits the rows of delimited text into cells, and removes their quotes and padding. A quoted cell may contain the
 * separator, doubled quotes and line breaks. Empty rows, and empty cells at the end of a row, are skipped.
 *
 * <p>The tokenizer is a cursor: {@link #next} moves to a row, and the other methods read that row's cells by their
 * index from 0. Plain whole numbers are parsed while the row is split, because most cells of most traces are such
 * numbers.
 */
public final class CsvTokenizer implements RowCells {
    /** The separator that stands for any run of spaces and tabs. */
    public static final char BLANKS = ' ';

    private static final int MAX_PLAIN_DIGITS = 18;

    private final LineReader lines;
    private final byte separator;
    private int[] starts = new int[8];
    private int[] ends = new int[8];
    private long[] numbers = new long[8];
    private int count;
    private boolean hasQuotes;
    private boolean spansLines;

    public CsvTokenizer(LineReader lines, char separator) {
        this.lines = lines;
        this.separator = (byte) separator;
    }

    /** Moves to the next row that is not empty, and returns false if there is none. */
    public boolean next() {
        while (lines.next()) {
            spansLines = false;
            while (!split()) {
                spansLines = true;
                if (!lines.appendNextLine()) {
                    throw lines.invalid("a quote is left open, or the file is truncated");
                }
            }
            while (count > 0 && isEmpty(count - 1)) {
                count--;
            }
            if (count > 0) {
                return true;
            }
        }
        return false;
    }

    /** Splits the current line into cells. Returns false if the line ends inside a quoted cell. */
    private boolean split() {
        byte[] text = lines.buffer();
        int end = lines.end();
        count = 0;
        hasQuotes = false;
        for (int at = lines.start(); at < end; at++) {
            while (at < end && isPadding(text[at])) {
                at++;
            }
            at = at < end && text[at] == '"' && !isCommentWithOpenQuote()
                    ? readQuotedCell(text, at + 1, end)
                    : readUnquotedCell(text, at, end);
            if (at < 0) {
                return false;
            }
        }
        return true;
    }

    /**
     * Whether the line starts with {@code #} and has an odd number of quotes (the pattern matches an even number).
     * After its first cell, such a line's quotes are ordinary characters, so that a stray quote in a comment does not
     * join the rows below to it.
     */
    private boolean isCommentWithOpenQuote() {
        return count > 0
                && lines.buffer()[lines.start()] == '#'
                && !lines.text().matches("[^\"]*(\"[^\"]*\"[^\"]*)*+");
    }

    /** Adds the cell that starts at {@code from}, and returns the offset of the separator or line end after it. */
    private int readUnquotedCell(byte[] text, int from, int end) {
        long number = 0;
        int at = from;
        while (at < end && text[at] >= '0' && text[at] <= '9') {
            number = 10 * number + text[at++] - '0';
        }
        int digitsEnd = at;
        at = separatorFrom(text, at, end);
        boolean plain =
                at == digitsEnd && at > from && at - from <= MAX_PLAIN_DIGITS && (text[from] != '0' || at == from + 1);
        add(from, at, plain ? number : NOT_PLAIN);
        return at;
    }

    /**
     * Adds the cell whose opening quote is just before {@code from}. Returns the offset of the separator or line end
     * after it, or -1 if the quote is not closed. If text follows the closing quote, the quotes stay in the cell.
     */
    private int readQuotedCell(byte[] text, int from, int end) {
        int at = from;
        while (at < end && (text[at] != '"' || (at + 1 < end && text[at + 1] == '"'))) {
            at += text[at] == '"' ? 2 : 1;
        }
        if (at >= end) {
            return -1;
        }
        int next = separatorFrom(text, at + 1, end);
        boolean closesCell = lines.text(at + 1, next).isBlank();
        hasQuotes = true;
        add(closesCell ? from : from - 1, closesCell ? at : next, NOT_PLAIN);
        return next;
    }

    private int separatorFrom(byte[] text, int from, int end) {
        int at = from;
        while (at < end && text[at] != separator && !(separator == BLANKS && text[at] == '\t')) {
            at++;
        }
        return at;
    }

    private boolean isPadding(byte character) {
        return character == ' ' || (character == '\t' && separator != '\t');
    }

    private void add(int start, int end, long number) {
        if (count == starts.length) {
            starts = Arrays.copyOf(starts, 2 * count);
            ends = Arrays.copyOf(ends, 2 * count);
            numbers = Arrays.copyOf(numbers, 2 * count);
        }
        starts[count] = start;
        ends[count] = end;
        numbers[count++] = number;
    }

    private boolean isEmpty(int cell) {
        return starts[cell] == ends[cell]
                || (lines.buffer()[starts[cell]] <= ' ' && text(cell).isEmpty());
    }

    /** Returns the number of cells in the current row. */
    public int count() {
        return count;
    }

    /** Whether a quoted cell of the current row contains a line break. */
    public boolean spansLines() {
        return spansLines;
    }

    /**
     * Returns the cell's value if it is up to 18 digits with no leading zero, quotes or trailing padding, and otherwise
     * {@link #NOT_PLAIN}.
     */
    @Override
    public long plainNumber(int cell) {
        return cell < count ? numbers[cell] : NOT_PLAIN;
    }

    @Override
    public String text(int cell) {
        if (cell >= count) {
            return "";
        }
        String text = lines.text(starts[cell], ends[cell]);
        // Spreadsheets pad with no-break spaces, which strip() would keep.
        return (hasQuotes ? text.replace("\"\"", "\"") : text)
                .replace('\u00a0', ' ')
                .strip();
    }

    public List<String> all() {
        return IntStream.range(0, count).mapToObj(this::text).toList();
    }
}
