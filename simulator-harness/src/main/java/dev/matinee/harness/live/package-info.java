/**
 * Runs a scenario on a cluster of real JVMs. This process is the driver: it simulates the clients, places the servers
 * and records the metrics, and is not a member of the cluster.
 *
 * <p>Read {@link LiveRuntimes} first. It picks a {@link NodeGroup}, either child JVMs or nodes that are already up, and
 * opens a {@link DriverSession} to them once {@link NodeHandshake} has checked them. After each step of its state
 * machine, a server reports the step's effects to the driver, where {@link EffectDispatcher} passes them to the
 * recorder and to the {@link EffectHandler} of one of two runtimes, which acts on the messages, replies and timers.
 * {@link WireStats} sums what the nodes have sent over their sockets.
 *
 * <p>In lockstep ({@link LockstepRuntime}, {@link LockstepExecutor}), the driver keeps virtual time and releases one
 * message or timer at a time. The results equal those of a simulation with no latency.
 *
 * <p>In a paced run ({@link PacedRuntime}), the servers run freely and requests arrive at a multiple of wall time.
 * {@link InFlightTracker} keeps the driver from overloading the cluster. {@link LiveScript} applies the script, and
 * {@link NodeMessageHandler} acts on what the nodes report. Both go through {@link LiveCluster}, which knows the JVMs
 * from {@link JvmTracker} and starts and stops servers through {@link LiveServers}. {@link NodeAdmission} brings in
 * nodes that join later, {@link LiveDisks} keeps stores for a warm restart, and {@link ManualFaults} gives a fault made
 * by hand its summary.
 */
@Internal
@NullMarked
package dev.matinee.harness.live;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
