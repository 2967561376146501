/** Random numbers that repeat on every machine. */
@NullMarked
package dev.matinee.core.random;

import org.jspecify.annotations.NullMarked;
