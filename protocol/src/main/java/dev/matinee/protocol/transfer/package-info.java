/**
 * How a server has video moved. The state machine decides what is fetched, from where, and who reads it. Its host only
 * moves the bytes: the simulator as flows over modelled links, and {@code matinee serve} over HTTP.
 *
 * <p>Read {@link TransferOrder} first, which is what a server asks of its host through a {@link TransferContext}. The
 * host reports back with {@link TransferEvent}s to a {@link TransferServer}. {@link TransferSettings} reads the keys
 * that say whether video takes time, and {@link DiskFootprint} is the space that a video takes once it has arrived.
 *
 * <p>A host also deletes what a {@link Purge} covers, by its {@link PurgePattern}, and keeps the {@link PurgeHistory}.
 *
 * <p>A protocol need not use this package. The client of an answer for which no order was given takes the cached bytes
 * from the server that answered, and the rest straight from the origin.
 */
@Internal
@NullMarked
package dev.matinee.protocol.transfer;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
