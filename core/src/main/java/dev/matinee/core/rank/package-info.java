/** Videos in order of their worth to a store. */
@Internal
@NullMarked
package dev.matinee.core.rank;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
