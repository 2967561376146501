/** Cooperative interval caching, from Tran. */
@Internal
@NullMarked
package dev.matinee.protocol.interval;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
