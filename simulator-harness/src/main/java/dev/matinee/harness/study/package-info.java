/** A scenario's sweep and repeats: running them on all cores, their means, and what papers claim of them. */
@Internal
@NullMarked
package dev.matinee.harness.study;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
