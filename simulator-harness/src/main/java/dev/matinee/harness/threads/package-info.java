/** Work on other threads, whose failure is the caller's. */
@Internal
@NullMarked
package dev.matinee.harness.threads;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
