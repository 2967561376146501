/** The invariants that every run is held to. */
@Internal
@NullMarked
package dev.matinee.harness.check;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
