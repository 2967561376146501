package dev.matinee.harness.trace.row;

import dev.matinee.core.BadInputException;
import dev.matinee.core.settings.Micros;
import dev.matinee.harness.trace.block.BlockBuilder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Adds the requests of one file to the trace, and decides what becomes of those that have no size.
 *
 * <p>In a file that has sizes, a row without one had no body, and is left out. A file with no sizes at all is rejected
 * or, if sizes are optional, read with one byte for each video. Which kind a file is may not show in its first rows, so
 * in that case these are held back until it does.
 */
public final class MissingSizeRule {
    /** If this many requests at the start of a file have no size, the file is taken to have none. */
    private static final int MAX_HELD_ROWS = 10_000;

    private record HeldRow(long micros, long videoKey, long clientKey, long line) {}

    private final Path file;
    private final RowOptions.SizeUse sizeUse;
    private final BlockBuilder requests;
    private final SkippedRows skippedRows;
    private final Consumer<String> notes;
    private final List<HeldRow> heldRows = new ArrayList<>();
    private boolean isUndecided;
    private boolean hasNoSizes;

    MissingSizeRule(
            Path file,
            RowOptions.SizeUse sizeUse,
            BlockBuilder requests,
            SkippedRows skippedRows,
            Consumer<String> notes) {
        this.file = file;
        this.sizeUse = sizeUse;
        this.requests = requests;
        this.skippedRows = skippedRows;
        this.notes = notes;
        this.isUndecided = sizeUse == RowOptions.SizeUse.OPTIONAL;
    }

    /** Returns the time for the next request of a file that has no times: such requests are one second apart. */
    public long syntheticMicros() {
        return (requests.count() + heldRows.size()) * Micros.SECOND;
    }

    /** Adds a request for a whole video, whose size is zero if the row has none. Returns false if it is left out. */
    public boolean add(long micros, long videoKey, long bytes, long clientKey, long line) {
        if (bytes > 0 || hasNoSizes || sizeUse == RowOptions.SizeUse.REPLACED) {
            onSizedRow();
            requests.add(micros, videoKey, hasNoSizes ? 1 : bytes, clientKey);
        } else if (isUndecided) {
            heldRows.add(new HeldRow(micros, videoKey, clientKey, line));
            if (heldRows.size() == MAX_HELD_ROWS) {
                declareNoSizes();
            }
        } else {
            skippedRows.add(SkippedRows.Reason.NO_SIZE, line);
            return false;
        }
        return true;
    }

    /** Settles that the file has sizes, unless the opposite is settled already. */
    void onSizedRow() {
        if (isUndecided) {
            isUndecided = false;
            heldRows.forEach(row -> skippedRows.add(SkippedRows.Reason.NO_SIZE, row.line()));
            heldRows.clear();
        }
    }

    /** Settles that the file has no sizes, and rejects it if they are required. */
    public void declareNoSizes() {
        if (sizeUse == RowOptions.SizeUse.REQUIRED) {
            throw noSizesError(file.toString());
        }
        if (isUndecided) {
            isUndecided = false;
            hasNoSizes = true;
            notes.accept("has no sizes, so each video counts as one byte, and a capacity is a number of videos. "
                    + "--size gives them another size");
            heldRows.forEach(row -> requests.add(row.micros(), row.videoKey(), 1, row.clientKey()));
            heldRows.clear();
        }
    }

    /** Must be called after the file's last row. */
    public void finish() {
        if (!heldRows.isEmpty()) {
            declareNoSizes();
        }
    }

    /** Whether the file's videos were counted as one byte each because it has no sizes. */
    public boolean countsVideos() {
        return hasNoSizes;
    }

    public static BadInputException noSizesError(String files) {
        return new BadInputException(
                files + ": has no sizes. Give every video one, as in --size 10MB (workload.size), or count "
                        + "objects, as in --capacity 1000objects. If a column has them, name it with --columns.");
    }
}
