package dev.matinee.harness.trace.text;

import dev.matinee.core.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;

/**
 * A cursor over the lines of a text. The current line is a range of a reused byte buffer, so a long file can be read
 * without creating a string for each line. A line may end in LF, CR or CRLF.
 */
public final class LineReader {
    /** The length of the longest line that is accepted. */
    public static final int MAX_BYTES = 1 << 20;

    private static final int BYTES_PER_READ = 1 << 17;

    private final Path file;
    private final InputStream in;
    private final byte[] buffer = new byte[MAX_BYTES + 2];
    // Offsets in the buffer. The current line is from start up to end, without its line break. The line after it begins
    // at next, and the bytes read so far stop at limit.
    private int start;
    private int end;
    private int next;
    private int limit;
    private long number;
    private long linesRead;
    private boolean exhausted;
    private boolean lacksLineBreak;

    public LineReader(Path file, InputStream in) {
        this.file = file;
        this.in = in;
    }

    /** Moves to the next line, and returns false if there is none. */
    public boolean next() {
        start = next;
        number = linesRead + 1;
        return appendNextLine();
    }

    /**
     * Extends the current line to include the next one, for a quoted cell that contains a line break. Returns false if
     * there is no next line.
     */
    boolean appendNextLine() {
        int at = findLineBreak(next);
        // Also refills if the break is the buffer's last byte, since that may be the CR of a CRLF.
        while (at >= limit - 1 && !exhausted) {
            at = findLineBreak(at - refill());
        }
        if (next == limit) {
            return false;
        }
        end = at;
        lacksLineBreak = at == limit;
        boolean isCrLf = at + 1 < limit && buffer[at] == '\r' && buffer[at + 1] == '\n';
        next = Math.min(limit, at + (isCrLf ? 2 : 1));
        linesRead++;
        return true;
    }

    /** Returns the offset of the first CR or LF at or after {@code from}, or {@code limit} if there is none. */
    private int findLineBreak(int from) {
        int at = from;
        while (at < limit && buffer[at] != '\n' && buffer[at] != '\r') {
            at++;
        }
        return at;
    }

    /** Moves the current line to the start of the buffer and reads more. Returns by how many bytes the line moved. */
    private int refill() {
        int shift = start;
        if (limit - shift == buffer.length) {
            boolean joinsLines = linesRead >= number;
            throw invalid(
                    "is longer than the limit of 1 MiB for a line" + (joinsLines ? ". Is a quote left open?" : ""));
        }
        System.arraycopy(buffer, shift, buffer, 0, limit - shift);
        start = 0;
        end -= shift;
        next -= shift;
        limit -= shift;
        try {
            int read = in.read(buffer, limit, Math.min(BYTES_PER_READ, buffer.length - limit));
            exhausted = read < 0;
            limit += Math.max(0, read);
        } catch (IOException e) {
            throw TextFile.unreadable(file, e);
        }
        return shift;
    }

    /** Returns the number of the current line, counted from 1. For joined lines, that is the number of the first. */
    public long number() {
        return number;
    }

    /** Whether the input ends in the current line, with no line break after it. */
    public boolean lacksLineBreak() {
        return lacksLineBreak;
    }

    public String text() {
        return text(start, end);
    }

    /**
     * Decodes a range of the buffer. A range that is not valid UTF-8 is decoded as Latin-1, so ids that differ in a
     * legacy code page still differ.
     */
    String text(int from, int to) {
        String text = new String(buffer, from, to - from, StandardCharsets.UTF_8);
        return text.indexOf('\ufffd') < 0 ? text : new String(buffer, from, to - from, StandardCharsets.ISO_8859_1);
    }

    byte[] buffer() {
        return buffer;
    }

    int start() {
        return start;
    }

    int end() {
        return end;
    }

    /** Returns an error that names the file and the current line, for the caller to throw. */
    public BadInputException invalid(String cause) {
        return new BadInputException(file + ":" + number + ": " + cause);
    }
}
