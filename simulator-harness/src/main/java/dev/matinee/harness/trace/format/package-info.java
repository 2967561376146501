/**
 * The file formats of request traces, and the detection of a file's format.
 *
 * <p>Read {@link TraceReader} first. For each file that the {@link TraceOptions} name, it picks a {@link TraceFormat},
 * which calls the reader for a table, for a log, or {@link OracleGeneralReader} for libCacheSim's binary records.
 * {@link WrongFileCheck} says what a file is when it is not a trace, or not a scenario.
 *
 * <p>A guess about a file's columns or time unit is reported as a note. Input that could mean two things is rejected,
 * with a message that says how to settle it.
 *
 * <p>{@link FrameTrace} reads a different kind of file: the size of every frame of one video.
 */
@Internal
@NullMarked
package dev.matinee.harness.trace.format;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
