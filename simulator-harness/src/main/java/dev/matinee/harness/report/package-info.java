/**
 * Formats results for people and for scripts: as text tables, JSON, CSV and a self-contained HTML page.
 *
 * <p>Read {@link TableReport} first, which is what {@code matinee run} prints, and then {@link JsonReport}, which is
 * its {@code --json} form. {@link ReportFolder} writes the files of {@code --out} with {@link CsvReport} and
 * {@link HtmlReport}, from one {@link ReportSection} for each study. {@link MetricSelection} picks the few metrics that
 * a chart or a table of many points has room for. The other classes whose names end in {@code Report} format the output
 * of the other commands; {@link MetricsReport} does so for {@code inspect} and {@code admission}.
 *
 * <p>Two classes listen to a run while it is in progress. {@link MessageLog} writes out every message.
 * {@link RunDetails} collects what the HTML page shows of a single run: a {@link RunTimeline}, a {@link TrafficMatrix}
 * and {@link RequestTraces}.
 *
 * <p>With players it also has {@link PlaybackDetails}: a {@link PlaybackTimeline} and {@link BufferTraces}.
 * {@link PredictionReport} sets a run against real proxies beside the same run in virtual time.
 */
@Internal
@NullMarked
package dev.matinee.harness.report;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
