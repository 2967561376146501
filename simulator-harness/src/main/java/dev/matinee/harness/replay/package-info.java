/**
 * The fast path for replaying a trace through a single store, with no event queue and no messages. Read
 * {@link ReplayEngine} first. Its {@link BlockPipeline} reads the trace once, and feeds one {@link StoreReplay} for
 * each scenario.
 *
 * <p>The fast path exists because comparing policies and capacities on a long trace is a common task that needs little
 * of the engine. For each request the engine would schedule two messages and track a pending request, only to make one
 * call to the store. The fast path makes just that call, and lets many stores share one reading of the trace. It is
 * also the only way to run a store that must know the future, such as Belady's.
 *
 * <p>A scenario qualifies if its workload is a trace, its deployment is one store on one server, and it has no script,
 * no audit and no viewers who leave early: see {@link ReplayEngine#fastPathTraceOf}. The study runner then takes the
 * fast path for a run in virtual time, unless a report needs that run's messages and the engine can run its store.
 *
 * <p>No event queue is needed because such a run has no concurrency. Each request reaches the server one latency after
 * it arrives, in the order of the trace, and its answer takes one more latency. So {@link StoreReplay} calls the same
 * store class with the same times and the same random stream as the server would. It numbers the requests as the
 * clients would, derives each outcome from what the store served and admitted, and hashes the same fields into the
 * digest. It computes the sizes of the two client messages without encoding them, and passes its totals to the engine's
 * own recorder, which derives the metrics.
 *
 * <p>One detail differs: a gauge changes at the request's arrival, which is one latency earlier than in the engine. So
 * {@code stored_bytes_mean} can differ by up to the capacity times the latency over the duration. Removing the
 * difference would change that metric in stored results. {@code ReplayEngineTest} checks that bound, and that all else
 * is equal.
 */
@Internal
@NullMarked
package dev.matinee.harness.replay;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
