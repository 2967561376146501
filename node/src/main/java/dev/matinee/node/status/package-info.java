/**
 * The read-only HTTP pages of a node: its health, its Prometheus metrics and a live view of the cluster.
 *
 * <p>Read {@link StatusServer} first. It serves any function from a path to an {@link HttpPage}, and {@link NodePages}
 * is that function for a node. A serving proxy uses the same server for its own health and metrics, and has the same
 * {@link WatchPage}. {@link JsonWriter} and {@link WebAssets} produce the pages' content, and the harness also uses
 * them for its reports.
 */
@Internal
@NullMarked
package dev.matinee.node.status;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
