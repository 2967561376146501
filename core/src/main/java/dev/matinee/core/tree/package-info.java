/** The shape and limits of a tree of servers. */
@Internal
@NullMarked
package dev.matinee.core.tree;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
