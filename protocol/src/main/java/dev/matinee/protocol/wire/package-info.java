/** Messages as bytes. */
@NullMarked
package dev.matinee.protocol.wire;

import org.jspecify.annotations.NullMarked;
