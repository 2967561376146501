/**
 * Runs a scenario, and provides the discrete-event simulation in which most runs take place.
 *
 * <p>Read {@link RunDriver} first. It feeds the workload's arrivals to the clients and the script's steps to a
 * {@link ClusterRuntime}, and returns a {@link RunSummary}. The runtime decides where the servers run and how time
 * passes. The package {@code live} has the runtimes for real JVMs.
 *
 * <p>{@link VirtualTimeRuntime} is the runtime in which time jumps from one event to the next. Within it,
 * {@link VirtualCluster} applies the script to the JVMs, {@link VirtualServers} starts and stops the servers,
 * {@link VirtualHandovers} times their moves, and {@link FailureDetector} decides when the others find out. A
 * {@link ServerExecutor} runs the state machines. {@link SimulatedRuntime} assembles the ordinary case, in which an
 * {@link InProcessExecutor} calls them directly and gives each a {@link SimulatedServerHost}. A live run in lockstep
 * replaces only the executor.
 */
@Internal
@NullMarked
package dev.matinee.harness.engine;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
