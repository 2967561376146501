/** The command line: it parses, calls and prints. */
@Internal
@NullMarked
package dev.matinee.cli;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
