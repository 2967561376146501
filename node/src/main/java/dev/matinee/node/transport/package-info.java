/**
 * Connects processes through Artery, Pekko's remoting transport, over TCP or mutual TLS.
 *
 * <p>Read {@link Messenger} first. Every process has one, and sends its messages through it as {@link Frame}s, after a
 * {@link Greeting} that compares {@link BuildId}s. {@link FrameWriter} and {@link FrameReader} divide and join large
 * messages, and {@link RemoteCodec} encodes them. {@link DriverLink} is the driver's side, and {@link SilenceCause}
 * explains a process that does not answer.
 *
 * <p>{@link Endpoint} says where a process listens, and refuses an unprotected address that is not loopback.
 * {@link ActorSystems} starts an actor system from an endpoint and the configuration files in the resource folder
 * {@code matinee}.
 *
 * <p>Messages between servers go through Cluster Sharding instead. {@link ShardSerializer} and
 * {@link ArteryCompression} keep their envelopes small, and {@link WireMeter} counts the bytes that a node sends.
 * {@link PartitionMailbox} makes a script's partition known to Pekko.
 */
@Internal
@NullMarked
package dev.matinee.node.transport;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
