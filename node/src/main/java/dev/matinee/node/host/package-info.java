/**
 * Runs the protocols' state machines inside Pekko actors, on the nodes of a cluster or in a proxy that serves real
 * video.
 *
 * <p>A <em>node</em> is one JVM of a cluster. A <em>server</em> is one state machine of a scenario, and a node hosts
 * any number of them. The <em>driver</em> is the process that runs the scenario: it acts as the clients, keeps the
 * media clock and records the results, but is not a member of the cluster.
 *
 * <p>Read {@link ServerActor} first. A live run goes as follows.
 *
 * <ol>
 *   <li>{@link ClusterNode} starts the node's actor system and its {@link DriverGateway}.
 *   <li>The driver sends the scenario to each gateway. A {@link RunSupervisor} then deals with that driver, and a
 *       {@link HostedRun} holds what the node's servers share.
 *   <li>The driver tells every node where each server is, and starts the servers. {@link ServerRouter} addresses a
 *       message to its server's node, and {@link ServerSharding} carries it there and starts a {@code ServerActor}.
 *   <li>The actor passes each input to its state machine. One such call is a <em>step</em>. {@link ClusterServerHost}
 *       sends the step's messages straight to their receivers and lists all that the step did, and the actor reports
 *       that list to the driver.
 * </ol>
 *
 * <p>{@link NodeStats} counts steps, messages and cache occupancy for the node's status pages, not for a run's results.
 * {@link HeapGuard} ends a run that would exhaust the node's memory.
 *
 * <p>{@code matinee serve} uses neither a driver nor a Pekko cluster. For that, start at {@link ProxyActor}, which
 * hosts the same state machines through {@link ProxyServerHost}. The HTTP side of a proxy calls the actor through
 * {@link ProxyActorClient}, {@link ProxyTopology} lists its peers, and {@link PeerDiagnostics} explains one that
 * cannot be used.
 *
 * <p>A proxy of {@code matinee run --serve} does have a driver, to which it reports through {@link DriverHooks}.
 */
@Internal
@NullMarked
package dev.matinee.node.host;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
