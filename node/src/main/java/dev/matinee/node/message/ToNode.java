package dev.matinee.node.message;

import dev.matinee.protocol.server.ServerId;
import java.util.List;

/** A message to a node's gateway. The node takes those that concern a run only from that run's driver. */
public sealed interface ToNode extends RemoteMessage {
    /** Asks for a {@link ToDriver.Description}. */
    record Describe() implements ToNode {}

    /**
     * Prepares a node for a run, in place of any other, and makes the sender its driver. The node replies with
     * {@link ToDriver.Ready} or {@link ToDriver.Refused}.
     *
     * @param run a number that tells this run's messages between nodes from those of the run before
     * @param settings the resolved scenario, as text
     * @param extensions the driver's {@code BuildId} of the scenario's protocol and store, if other jars provide them
     * @param nodes the nodes with which this one must have exchanged heartbeats before it is ready
     */
    record Setup(short run, String settings, long seed, String extensions, Mode mode, List<NodeId> nodes)
            implements ToNode {}

    /** How a run's servers are driven. */
    enum Mode {
        /** The driver decides when each message and timer is handled, and tells the servers who is up. */
        LOCKSTEP,
        /** The servers run freely, and the failure of a node ends the run. */
        PACED,
        /** The servers run freely, and each node tells its servers when it cannot hear another. */
        PACED_WITH_FAILURES
    }

    /**
     * Where a server is.
     *
     * @param node an index into {@link Placements#nodes}
     * @param epoch the server's incarnation at its last start that was not a move, or zero if it is not running
     */
    record Placement(ServerId server, int node, long epoch) {}

    /** Updates the node's table of where the servers are. It lists only those that have changed. */
    record Placements(long nowMicros, List<NodeId> nodes, List<Placement> servers) implements ToNode {}

    /** Ends the run, and stops its servers on this node. */
    record EndRun() implements ToNode {}

    /** The health check of the clients' load balancer. It also gives the node the driver's media time. */
    record Ping(long nowMicros) implements ToNode {}

    /** Asks for the node's final counts of the traffic that it has sent during the run. */
    record WireCountsRequest() implements ToNode {}

    /**
     * Sets this node's part in a scripted partition. It replaces any earlier one, so empty lists end the partition.
     *
     * @param unreachable the addresses of the nodes to which this one can send nothing
     * @param separated the addresses of the nodes to or from which nothing can be sent. Pekko's heartbeats need a
     *     reply, so for its membership protocol a cut in either direction is a cut in both.
     */
    record BlockTraffic(List<String> unreachable, List<String> separated) implements ToNode {}

    /** Tells a node whose servers have all moved away to leave the cluster, and end. */
    record Leave() implements ToNode {}

    /** Asks the node to pass a {@link ToDriver.BalanceRequested} to the driver of its run. */
    record BalanceRequest() implements ToNode {}

    /** Asks for the load of this node's servers, for the sender's status page. */
    record LoadsRequest() implements ToNode {}

    /** The reply to {@link LoadsRequest}. */
    record LoadsReply(List<NodeStatus.Load> servers) implements ToNode {}

    /** A message from the driver of a script, which needs no run. */
    sealed interface OfScript extends ToNode {}

    /**
     * Has the node host a script's servers, or go on hosting them. It replies with {@link ToDriver.ScriptOpened} or
     * {@link ToDriver.Refused}.
     *
     * @param id tells this script's servers from those of an earlier one, which they replace
     * @param standing whether the servers outlast their driver. A node hosts one script of each kind.
     * @param inputCounts by server index, the number of the latest input. The node drops a server that has had another.
     */
    record OpenScript(
            String id, boolean standing, String settings, long seed, String extensions, List<Long> inputCounts)
            implements OfScript {}

    /**
     * Asks for one step of a script's server. The reply is {@link ToDriver.ScriptStepped} or {@link ToDriver.Failed}.
     */
    record StepScript(String id, NumberedInput input) implements OfScript {}

    /** Removes the servers of the script of this kind. */
    record CloseScript(boolean standing) implements OfScript {}

    /** A message for a server on this node, from the driver or from another node. */
    record ForServer(short run, ToServer message) implements ToNode {}
}
