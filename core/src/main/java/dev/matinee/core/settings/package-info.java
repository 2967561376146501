/** Typed access to a scenario's values, with errors that point at the line. */
@NullMarked
package dev.matinee.core.settings;

import org.jspecify.annotations.NullMarked;
