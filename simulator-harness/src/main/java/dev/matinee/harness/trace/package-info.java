/** Reads users' request logs. */
@Internal
@NullMarked
package dev.matinee.harness.trace;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
