/** Runs a scenario on real JVMs. */
@Internal
@NullMarked
package dev.matinee.harness.live;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
