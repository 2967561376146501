/** A node's read-only pages. */
@Internal
@NullMarked
package dev.matinee.node.status;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
