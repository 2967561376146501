/** Predictive placement: which server stores which video, and at what bit rate. */
@Internal
@NullMarked
package dev.matinee.core.placement;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
