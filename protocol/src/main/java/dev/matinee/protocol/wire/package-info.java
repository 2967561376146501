/** Messages as bytes. */
@Internal
@NullMarked
package dev.matinee.protocol.wire;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
