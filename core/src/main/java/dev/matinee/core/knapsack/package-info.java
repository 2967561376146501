/** The exact choice of what to evict for a newcomer. */
@Internal
@NullMarked
package dev.matinee.core.knapsack;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
