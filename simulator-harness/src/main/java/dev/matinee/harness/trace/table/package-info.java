/**
 * Readers of traces that are tables: a row for each request, and the same columns in every row.
 *
 * <p>Read {@link CsvTraceReader} first. {@link CsvDialect} finds the separator and the first row. If that row is a
 * header, {@link HeaderMatcher} picks the columns by their names. If there is no header, the columns are taken in the
 * order time, video, size and client, unless {@link DefaultOrderCheck} finds that their contents make this doubtful.
 * The file is then rejected with a {@link ColumnAdvice}, which shows its first rows and the {@code --columns} that they
 * suggest. All three judge a column by its {@link ColumnProfile}.
 *
 * <p>{@link IdListReader} and {@link ArcTraceReader} read two simpler tables that have no times.
 */
@Internal
@NullMarked
package dev.matinee.harness.trace.table;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
