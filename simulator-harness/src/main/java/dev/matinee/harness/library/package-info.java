/** Running scenarios from Java. */
@NullMarked
package dev.matinee.harness.library;

import org.jspecify.annotations.NullMarked;
