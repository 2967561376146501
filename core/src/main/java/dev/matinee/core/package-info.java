/** What every part of Matinee shares. */
@Internal
@NullMarked
package dev.matinee.core;

import org.jspecify.annotations.NullMarked;
