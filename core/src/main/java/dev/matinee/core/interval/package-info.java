/** What one host decides in cooperative interval caching. */
@Internal
@NullMarked
package dev.matinee.core.interval;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
