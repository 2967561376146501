/** A cluster on this machine that stays up between commands. */
@Internal
@NullMarked
package dev.matinee.harness.standing;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
