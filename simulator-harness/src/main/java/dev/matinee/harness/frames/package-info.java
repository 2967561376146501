/** Frame traces: the size of every frame of a video. */
@Internal
@NullMarked
package dev.matinee.harness.frames;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
