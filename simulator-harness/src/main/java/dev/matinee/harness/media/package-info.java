/**
 * What players fetch and what they fetch it over: videos that are cut into segments at several bit rates, and the
 * viewers' access links.
 *
 * <p>Read {@link Presentation} first. It is one video or live channel as a player sees it, and takes its segments'
 * lengths and sizes from a {@link SegmentTable}. That is a {@link ConstantRateTable}, or the {@link FilmTable} of a
 * real film, which {@link FilmJsonReader} or {@link HlsPlaylistReader} has read. {@link SegmentCatalog} reads the keys,
 * and makes the presentations of a run.
 *
 * <p>A {@link LinkProfile} says how an access link's bandwidth and latency vary, and {@link LinkRecordingReader} reads
 * a recorded one. Both JSON readers take their values from a {@link JsonValue}.
 */
@Internal
@NullMarked
package dev.matinee.harness.media;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
