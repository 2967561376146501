/** What a proxy keeps, and the registry of policies. */
@NullMarked
package dev.matinee.core.store;

import org.jspecify.annotations.NullMarked;
