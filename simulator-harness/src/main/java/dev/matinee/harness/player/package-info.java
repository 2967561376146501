/**
 * Video players, which fetch one segment at a time and choose its bit rate.
 *
 * <p>Read {@link Player} first. Like a server, it is a state machine with no clock or socket of its own: a {@link
 * PlayerHost} fetches for it and wakes it, in virtual time and over HTTP alike. It keeps its segments in a {@link
 * PlaybackBuffer}, and reports what its viewer sees as {@link PlaybackSpan}s.
 *
 * <p>A {@link BitRateRule} chooses each segment's level. It is a {@link FixedRule}, or a {@link BolaRule} with its
 * {@link DecayingMean}s. {@link PlayerSettings} reads the keys, and {@link LiveAudience} those of live channels. An
 * {@link ViewerLink} delays one viewer's requests and bytes.
 */
@Internal
@NullMarked
package dev.matinee.harness.player;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
