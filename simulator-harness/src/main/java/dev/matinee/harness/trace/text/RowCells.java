package dev.matinee.harness.trace.text;

import java.util.List;

/** The cells of one row of a table, or the fields of one line of a log, by their index from 0. */
@FunctionalInterface
public interface RowCells {
    /** What {@link #plainNumber} returns for a cell that is not known to be a plain whole number. */
    long NOT_PLAIN = -1;

    /** Returns the cell's text, or empty text if the row has no such cell. */
    String text(int cell);

    /**
     * Returns the cell's value if it was already parsed as a whole number, and otherwise {@link #NOT_PLAIN}. This only
     * saves the caller from creating and parsing a string.
     */
    default long plainNumber(int cell) {
        return NOT_PLAIN;
    }

    static RowCells of(List<String> cells) {
        return cell -> cell < cells.size() ? cells.get(cell) : "";
    }
}
