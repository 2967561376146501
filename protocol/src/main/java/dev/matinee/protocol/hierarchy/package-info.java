/** The server tree of Zhou, Xu, Burchard and Lüling. */
@Internal
@NullMarked
package dev.matinee.protocol.hierarchy;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
