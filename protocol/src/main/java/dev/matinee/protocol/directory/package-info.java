/** Chang's directory protocol, as used by Wang, Lin, Huang and Chen. */
@Internal
@NullMarked
package dev.matinee.protocol.directory;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
