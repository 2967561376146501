/**
 * The reader of logs: files in which each line is one event, with named fields.
 *
 * <p>Read {@link LogReader} first. It is the one reader of all logs. It removes any {@link SyslogPrefix}, has a
 * {@link LineParser} split the line into a {@link LogLine}, picks the fields by their names, and passes them to the
 * rules that tables share. There are three parsers:
 * <ul>
 * <li>{@link LinePattern} matches lines against an nginx {@code log_format}. That is the user's own, or one of
 * {@link KnownPatterns}, which describes the logs of web servers, proxies and load balancers, and some public traces,
 * in the same notation.
 * <li>{@link JsonLineParser} reads one JSON object from each line.
 * <li>{@link W3cLineParser} reads the W3C extended format, in which the file names its own fields.
 * </ul>
 *
 * <p>{@link LogFormatGuess} suggests a format for a log that none of them recognises.
 */
@Internal
@NullMarked
package dev.matinee.harness.trace.log;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
