/** A server as a state machine: what goes in, and the context through which everything comes out. */
@Internal
@NullMarked
package dev.matinee.protocol.server;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
