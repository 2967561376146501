/** Counts what happens in a run, the same way in virtual time and on a cluster. */
@Internal
@NullMarked
package dev.matinee.harness.metrics;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
