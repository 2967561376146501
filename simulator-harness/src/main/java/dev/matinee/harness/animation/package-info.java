/**
 * Collects what the report's animation shows: servers with their contents, messages that move between them, and faults.
 *
 * <p>Read {@link Clip} first, which is a bounded list of steps in the form that the page reads. A script fills one clip
 * with all that it does. Of a run, {@link FaultClips} keeps only the moments around each fault.
 */
@Internal
@NullMarked
package dev.matinee.harness.animation;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
