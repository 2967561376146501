/**
 * Request traces from users' files, presented to a run in time order.
 *
 * <p>Read {@link Trace} first. It reads its files on first use, and either streams the requests straight to its caller
 * or sorts and stores them for repeated use. Two steps can then rewrite the sorted requests: {@link VersionSplitter}
 * makes a video whose size changes a new video, and {@link RangeSlicer} turns ranges into requests for slices.
 * {@link TraceCache} lets the runs of one command share a trace, and {@link TraceInspection} computes the statistics of
 * {@code matinee inspect}.
 *
 * <p>The subpackages are the stages of reading. {@code text} turns a file into lines and cells, and {@code format}
 * detects what they are. {@code table} and {@code log} find the fields of each row, {@code row} turns those into
 * requests, and {@code block} holds the requests in compact blocks and sorts them.
 */
@Internal
@NullMarked
package dev.matinee.harness.trace;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
