/** What every part of Matinee shares. */
@NullMarked
package dev.matinee.core;

import org.jspecify.annotations.NullMarked;
