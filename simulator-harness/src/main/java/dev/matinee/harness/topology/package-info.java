/**
 * The links that video crosses, and the maps on which they lie.
 *
 * <p>Read {@link LinkLayout} first. It numbers the origin's link, each server's network card and a map's links, and
 * gives each its bandwidth. A run's {@link RoutingTable} finds the {@link LinkPath} between two {@link TransferEnd}s,
 * around any links that a script has cut.
 *
 * <p>{@link MapInliner} writes a user's map out in the settings, where every JVM of a run can read it. {@link MapFile}
 * parses the GML or GraphML, with the help of {@link GmlNormaliser}, and {@link MapRepair} deals with what such files
 * often get wrong.
 */
@Internal
@NullMarked
package dev.matinee.harness.topology;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
