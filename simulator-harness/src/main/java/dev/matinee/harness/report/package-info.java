/** Results as tables and as JSON. */
@Internal
@NullMarked
package dev.matinee.harness.report;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
