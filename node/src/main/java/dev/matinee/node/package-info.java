/** One JVM of a cluster, and a driver's connection to it. */
@Internal
@NullMarked
package dev.matinee.node;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
