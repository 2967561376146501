/**
 * Measures a run and checks its invariants, with the same code in virtual time and on a live cluster.
 *
 * <p>Read {@link RunRecorder} first. The clients and the runtime report every event to it, and it counts those in the
 * {@link MeasurementWindow}: requests in {@link RequestStats}, messages in {@link MessageStats}, and gauges in
 * a {@link GaugeTable}. {@link HoldingsOracle} identifies false misses, and {@link RunFingerprint} hashes every
 * outcome into the digest by which runs are compared.
 *
 * <p>{@link FaultCostTracker} compares the time after each fault with a run without faults, and gives a
 * {@link FailoverSummary} for each. A {@link FaultWindow} holds the counts from one fault to the next, and a
 * {@link FaultLabel} names it. {@link LimitChecker} checks that no gauge exceeds its limit. It, the clients' checkers
 * and the audit write to the {@link ViolationLog}.
 *
 * <p>A runtime describes each message between servers to the recorder as a {@link ServerMessageInfo}. A report that
 * needs individual messages and answers implements {@link RunListener}, and gets every message, a client's too, as a
 * {@link MessageEvent}.
 *
 * <p>Two classes only name counters that no single protocol owns: {@link CommonRecovery} those of retried requests and
 * restarted servers, and {@link StreamCounters} those of viewers' actions and broken streams.
 *
 * <p>{@link TransferStats} measures what moving the video cost, and {@link PlaybackStats} what the viewers of players
 * saw. The latter and each fault keep their sums in {@link PlaybackTotals}.
 */
@Internal
@NullMarked
package dev.matinee.harness.metrics;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
