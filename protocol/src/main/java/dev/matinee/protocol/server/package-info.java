/**
 * The interfaces that a protocol implements, and those that it is given. A protocol is written once, as a set of state
 * machines, and runs unchanged in virtual time, under chaos testing and on a live cluster.
 *
 * <h2>What you write</h2>
 *
 * <ul>
 *   <li>A {@link Protocol}, listed in {@code META-INF/services/dev.matinee.protocol.server.Protocol}. The defaults of
 *       its keys go in the resource {@code matinee/reference.conf}.
 *   <li>A {@link Deployment}, which is the protocol with its settings read. Two records read the keys that protocols
 *       have in common: {@link Roster} has the servers' names and capacities, and {@link Network} the links' latency,
 *       loss and time-out.
 *   <li>A {@link Server} for each role. This is the state machine.
 *   <li>A record for each {@link Message} and each {@link Timer}, and an enum of {@link Outcome}s.
 *   <li>Optionally, an enum of {@link Recovery} counters and an {@link Audit}, for chaos testing.
 *   <li>Optionally, {@link MovableServer} in place of {@code Server} and a record for each {@link SavedItem}, so that a
 *       server keeps its state when it is moved or restarted warm.
 * </ul>
 *
 * <p>The directory {@code examples/} has a complete protocol in two short files.
 *
 * <h2>What is called, in which order</h2>
 *
 * <ol>
 *   <li>{@link Protocol#deploy} reads the settings. Every JVM of a run calls it, and must get an equivalent deployment.
 *   <li>{@link Deployment#create} makes a state machine each time that a server starts, and hands it a {@link Context}.
 *       A server that restarts gets a new state machine, and so has lost all its state and timers.
 *   <li>{@link Server#onStart} tells the new state machine which other servers are up.
 *   <li>Inputs then arrive one at a time, in any order: {@link Server#onClient}, {@link Server#onMessage},
 *       {@link Server#onTimer} and {@link Server#onMembership}. In each call the server updates its state, uses its
 *       context to send messages, reply to clients and set timers, and returns without blocking. No call announces that
 *       the server is about to stop.
 *   <li>After the last request, under chaos or with {@code audit = true}, the {@link Deployment#audit} checks the state
 *       of all servers together.
 *   <li>{@link Deployment#report} adds the protocol's own metrics to the results.
 * </ol>
 *
 * <h2>The life of a request</h2>
 *
 * <p>A client sends a {@link ClientMessage.Request} to one of the ingress servers, {@link Deployment#entrances}. That
 * server can answer at once, consult other servers first, hand the request to another server in a message, or send the
 * client elsewhere with a {@link Reply.Redirect}. In the end exactly one server must send a {@link Reply.Answer}. If
 * the answer's outcome {@linkplain Outcome#opensStream opens a stream}, the client stays connected to that server until
 * the video ends, the client sends a {@link ClientMessage.Close}, or the server sends a {@link Reply.Interrupted}.
 *
 * <h2>Rules</h2>
 *
 * <ul>
 *   <li>Take time, randomness and timers only from the context, and share no mutable state between servers. The same
 *       scenario and seed then always give the same run.
 *   <li>Messages between servers can be lost, repeated and reordered. Set a time-out for each answer that you wait for,
 *       and make a repeated message harmless.
 *   <li>Nothing is lost between a client and a running server. But when a server fails, a client may send the same
 *       request again, with the same id. Each such retry allows one more answer.
 *   <li>A server that is reported as down may only be slow or cut off, and servers can disagree about who is up.
 * </ul>
 */
@NullMarked
package dev.matinee.protocol.server;

import org.jspecify.annotations.NullMarked;
