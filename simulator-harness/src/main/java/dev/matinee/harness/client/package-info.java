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
 *
 * <p>In a run with players, an arrival becomes a {@link PlayerSession}. It makes one such request for each segment, and
 * hears of the bytes as a {@link DownloadListener}.
 */
@Internal
@NullMarked
package dev.matinee.harness.client;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
