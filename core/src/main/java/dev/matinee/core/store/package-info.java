/** What a proxy keeps, and the registry of policies. */
@Internal
@NullMarked
package dev.matinee.core.store;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
