/** The registry of store policies. */
@Internal
@NullMarked
package dev.matinee.core.policy;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
