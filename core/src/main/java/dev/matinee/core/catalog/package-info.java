/** The videos that viewers can ask for. */
@NullMarked
package dev.matinee.core.catalog;

import org.jspecify.annotations.NullMarked;
