/** The videos that viewers can ask for. */
@Internal
@NullMarked
package dev.matinee.core.catalog;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
