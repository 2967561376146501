/**
 * The protocol by which a purge reaches every proxy. Read {@link PurgeCoordinator} first, which is one proxy's part in
 * it. It has a {@link PurgeSender} for each peer, and exchanges {@link PurgeMessage}s with them.
 */
@Internal
@NullMarked
package dev.matinee.protocol.directory.purge;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
