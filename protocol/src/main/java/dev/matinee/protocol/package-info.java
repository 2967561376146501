/** The registry of protocols. */
@Internal
@NullMarked
package dev.matinee.protocol;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
