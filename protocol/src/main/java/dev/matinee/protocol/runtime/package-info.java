/**
 * What every runtime needs to host a server, whether in virtual time, on a cluster or in front of a real origin.
 *
 * <p>Read {@link HostedServer} first. It holds one state machine through its starts and stops, and passes each input to
 * it: a {@link ServerEvent}, a message from a peer, or a timer. Whatever the state machine does in reply goes through
 * its {@link HostContext} to a {@link ServerHost}, which each runtime implements with its own clock, timers and
 * transport. A {@link Delivery} tells that transport whether to lose, duplicate or delay a message.
 * {@link MembershipDiff} turns what a runtime sees of the other servers into the "up" and "down" events that a server
 * is told. A server that moves or restarts warm passes its state on as {@link StatePage}s.
 *
 * <p>Two commands need more of a protocol than its public interfaces. {@link SingleStoreSpec} describes a deployment
 * that is just one store, so that {@code replay} can run a trace through it without messages.
 * {@link ServableDeployment} is one whose servers can decide for the HTTP cache of {@code serve}.
 */
@Internal
@NullMarked
package dev.matinee.protocol.runtime;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
