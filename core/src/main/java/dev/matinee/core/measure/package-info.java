/** How stores and protocols measure what they do, and turn the totals into metrics. */
@Internal
@NullMarked
package dev.matinee.core.measure;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
