/** How stores and protocols measure what they do, and turn the totals into metrics. */
@NullMarked
package dev.matinee.core.measure;

import org.jspecify.annotations.NullMarked;
