/** Writes JSON. */
@Internal
@NullMarked
package dev.matinee.node.json;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
