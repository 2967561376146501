/** The disk cache: slices of responses, one to a file. */
@Internal
@NullMarked
package dev.matinee.node.disk;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
