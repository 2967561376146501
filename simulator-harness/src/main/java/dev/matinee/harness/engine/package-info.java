/** Plays a scenario: the clients, the order of events, and servers in virtual time. */
@Internal
@NullMarked
package dev.matinee.harness.engine;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
