/** Short runs under random faults, each repeatable from its seed. */
@Internal
@NullMarked
package dev.matinee.harness.chaos;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
