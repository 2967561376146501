package dev.matinee.harness.trace.row;

import dev.matinee.core.BadInputException;
import dev.matinee.harness.trace.block.BlockBuilder;
import dev.matinee.harness.trace.text.LineReader;
import dev.matinee.harness.trace.text.TextFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Counts the rows of one file that are not requests, by reason, and remembers the first of each kind for the user. If
 * most rows are malformed, the file is probably being read in the wrong format, and is rejected.
 */
public final class SkippedRows {
    /** If this many rows at the start are all malformed, the file is rejected without being read to its end. */
    private static final int EARLY_FAILURE_ROWS = 10_000;

    /** Why a row is skipped. */
    public enum Reason {
        /** It does not meet a condition of {@code --where}. */
        FILTERED,
        /** It is another kind of message in the same log, such as a server's own. */
        NOT_A_REQUEST,
        OTHER_METHOD,
        OTHER_STATUS,
        NO_SIZE,
        MALFORMED;

        String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** How many rows were skipped for one reason, and a description of the first. */
    private static final class Tally {
        private final String first;
        private long rows;

        Tally(String first) {
            this.first = first;
        }
    }

    private final Path file;
    private final BlockBuilder requests;
    private final long requestsBefore;
    private final Map<Reason, Tally> byReason = new EnumMap<>(Reason.class);
    private long rows;

    SkippedRows(Path file, BlockBuilder requests) {
        this.file = file;
        this.requests = requests;
        this.requestsBefore = requests.count();
    }

    public void add(Reason reason, long line) {
        byReason.computeIfAbsent(reason, first -> new Tally("line " + line)).rows++;
        rows++;
    }

    public void addMalformed(LineReader lines, String why) {
        Tally tally = byReason.computeIfAbsent(
                Reason.MALFORMED,
                first -> new Tally(
                        "line " + lines.number() + ": " + why + ", in '" + TextFile.shorten(lines.text()) + "'"));
        tally.rows++;
        if (++rows == EARLY_FAILURE_ROWS && tally.rows == rows && acceptedRows() == 0) {
            requireMostlyReadable();
        }
    }

    public boolean hasAny(Reason reason) {
        return byReason.containsKey(reason);
    }

    /** Returns how many requests the rows of this file have given. */
    public long acceptedRows() {
        return requests.count() - requestsBefore;
    }

    /** Rejects the file if more than half of its rows so far are malformed. */
    public void requireMostlyReadable() {
        Tally malformed = byReason.get(Reason.MALFORMED);
        if (malformed != null && 2 * malformed.rows > rows + acceptedRows()) {
            throw new BadInputException(file + ": most rows are malformed, the first on " + malformed.first
                    + ". --format, --log-format or --columns can say how to read it.");
        }
    }

    /** Returns a note for the user about each reason that occurred. */
    public List<String> describe() {
        List<String> lines = new ArrayList<>();
        byReason.forEach((reason, tally) -> lines.add(String.format(
                Locale.ROOT,
                "left out %,d row%s: %s, the first on %s",
                tally.rows,
                tally.rows == 1 ? "" : "s",
                reason.label().replace('_', ' '),
                tally.first)));
        return lines;
    }

    public Map<String, Long> counts() {
        Map<String, Long> counts = new LinkedHashMap<>();
        byReason.forEach((reason, tally) -> counts.put(reason.label(), tally.rows));
        return counts;
    }
}
