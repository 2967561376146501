/** What a report shows of one run beyond its metrics: its course in time, who talked to whom, and single requests. */
@Internal
@NullMarked
package dev.matinee.harness.detail;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
