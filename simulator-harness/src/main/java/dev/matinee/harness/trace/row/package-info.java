/**
 * The rules that turn a row of a table, or a line of a log, into requests. They are the same for every format.
 *
 * <p>Read {@link RequestCollector} first. A format's reader gives it each row's cells, with a {@link ColumnMapping}
 * that says which cell holds which {@link TraceColumn}. The collector applies the user's {@link RowFilter}, keeps only
 * the successful GETs, and parses the time with a {@link TimeColumnReader} and the size with {@link SizeCellParser}.
 * {@link ResponseAdder} makes a request of each {@link LoggedRange}, {@link MissingSizeRule} decides about rows that
 * have no size, and {@link SkippedRows} counts every row that is left out.
 *
 * <p>{@link RowOptions} holds what the user has said about the rows, and {@link ReadContext} all that a reader needs
 * for one file.
 */
@Internal
@NullMarked
package dev.matinee.harness.trace.row;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
