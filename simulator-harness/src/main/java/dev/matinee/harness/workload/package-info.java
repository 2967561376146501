/** Who asks for what, and when. */
@Internal
@NullMarked
package dev.matinee.harness.workload;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
