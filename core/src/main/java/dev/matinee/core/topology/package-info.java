/**
 * The map of a wide-area network: its sites, the links between them, and the distances that follow.
 *
 * <p>Read {@link SiteMap} first, which is the map as the settings give it. {@link ShortestPaths} finds the path of
 * least latency between two sites. {@link ServerDistances} is the part of that which a server may use for its
 * decisions.
 */
@Internal
@NullMarked
package dev.matinee.core.topology;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
