/** A server as a state machine: what goes in, and the context through which everything comes out. */
@NullMarked
package dev.matinee.protocol.server;

import org.jspecify.annotations.NullMarked;
