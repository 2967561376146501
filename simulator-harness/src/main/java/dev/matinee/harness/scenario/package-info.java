/** Scenarios: reading them, checking them, and what they expect. */
@Internal
@NullMarked
package dev.matinee.harness.scenario;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
