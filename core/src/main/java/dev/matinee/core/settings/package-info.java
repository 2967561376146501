/** Typed access to a scenario's values, with errors that point at the line. */
@Internal
@NullMarked
package dev.matinee.core.settings;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
