/** Random numbers that repeat on every machine. */
@Internal
@NullMarked
package dev.matinee.core.random;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
