/**
 * The simulated clients of a run, which are the same code in virtual time and against a live cluster.
 *
 * <p>Read {@link ClientPool} first. It turns each arrival of the workload into a request. {@link RequestTracker} sends
 * the request to the server that the {@link LoadBalancer} picks, follows redirects, and retries after failures. If the
 * answer opens a stream, a {@link Viewer} plays the stream, and may pause, jump, leave or reconnect. Otherwise, if the
 * run follows the bytes of requests, a {@link ClientDownload} takes them. {@link OutcomeChecker} and
 * {@link LoopChecker} check the invariants that a client can see.
 *
 * <p>The clients reach the servers and the clocks only through {@link ClientTransport}, which every runtime implements.
 */
@Internal
@NullMarked
package dev.matinee.harness.client;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
