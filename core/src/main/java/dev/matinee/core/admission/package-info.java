/** How many bursty streams a disk or a link can carry, after Reisslein, Hartanto and Ross. */
@Internal
@NullMarked
package dev.matinee.core.admission;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
