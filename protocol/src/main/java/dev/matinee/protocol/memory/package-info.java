/** What servers remember so that a repeated message does no harm. */
@Internal
@NullMarked
package dev.matinee.protocol.memory;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
