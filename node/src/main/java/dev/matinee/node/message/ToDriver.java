package dev.matinee.node.message;

import dev.matinee.protocol.runtime.StatePage;
import dev.matinee.protocol.server.ServerId;
import java.util.List;

/** A message from a node, or from one of its servers, to the driver. */
public sealed interface ToDriver extends RemoteMessage {
    /**
     * The reply to {@link ToNode.Describe}.
     *
     * @param ready whether the node is a full member of a cluster, and can take a run
     * @param busy whether the node is hosting a run
     * @param members every member of the node's cluster
     * @param expectedJvms the size of cluster for which the node's {@code ResolverTimings} were chosen
     */
    record Description(NodeId node, boolean ready, boolean busy, List<NodeId> members, int expectedJvms)
            implements ToDriver {}

    /** A reply to {@link ToNode.Setup}: the node has read the scenario, and can reach the run's other nodes. */
    record Ready() implements ToDriver {}

    /** A reply to {@link ToNode.Setup}: the node cannot run the scenario as the driver would. */
    record Refused(String reason) implements ToDriver {}

    /** The reply to {@link ToNode.Ping}. */
    record Pong() implements ToDriver {}

    /** A member that Pekko finds unreachable, and how long ago the reporting node last heard from it. */
    record Unreachable(NodeId node, long silentMicros) {}

    /**
     * Pekko's view of the cluster has changed on this node.
     *
     * @param up the full members, reachable or not
     * @param removed the members that have gone since the last such message
     */
    record MembersChanged(List<NodeId> up, List<Unreachable> unreachable, List<NodeId> removed) implements ToDriver {}

    /** The node has told its servers that these servers are down. */
    record Suspected(List<ServerId> servers) implements ToDriver {}

    /** The split brain resolver has decided that this node must end. */
    record Expelled() implements ToDriver {}

    /** The node was told to end, and waits for a {@link ToNode.Leave}. */
    record DrainRequested() implements ToDriver {}

    /** The process at this address asks for the servers to be balanced, and waits for a {@link Balanced}. */
    record BalanceRequested(String replyTo) implements ToDriver {}

    /** The reply to a request for a balance, with the reason why there was none, or else an empty text. */
    record Balanced(String refusal) implements ToDriver {}

    /** A server has handled its {@link ToServer.Launch}. */
    record ServerStarted(ServerId server, long incarnation) implements ToDriver {}

    /** One page of the reply to {@link ToServer.HandOver}. */
    record HandoverPage(ServerId server, long incarnation, StatePage page) implements ToDriver {}

    /**
     * Follows the last {@link HandoverPage}.
     *
     * @param knownEpochs by server index, the epoch in which this server took each other to be up, or zero
     */
    record HandedOver(ServerId server, long incarnation, List<Long> knownEpochs) implements ToDriver {}

    /** A part of the reply to {@link ToServer.SaveStore}. */
    sealed interface StoreReply extends ToDriver {
        ServerId server();
    }

    /** One page of a server's store. */
    record StorePage(ServerId server, StatePage page) implements StoreReply {}

    /** Follows the last {@link StorePage}. */
    record StoreSaved(ServerId server) implements StoreReply {}

    /** One count of a node's network traffic, such as {@code gossip_bytes}. */
    record WireCount(String name, long amount) {}

    /**
     * A node's counts of all the traffic that it has sent during the run so far.
     *
     * @param isFinal whether this is the reply to {@link ToNode.WireCountsRequest}, and not one of the periodic reports
     */
    record WireCounts(NodeId node, List<WireCount> counts, boolean isFinal) implements ToDriver {}

    /**
     * The effects of one step of a server, in order. A step with many effects is reported in several parts.
     *
     * @param cause the id of the input that the step handled
     */
    record StepReport(ServerId server, long incarnation, EventId cause, List<ServerEffect> effects, boolean isLastPart)
            implements ToDriver {}

    /** The reply to {@link ToNode.OpenScript}, with the servers that the node still has. */
    record ScriptOpened(List<ServerId> servers) implements ToDriver {}

    /** The reply to {@link ToNode.StepScript}. */
    record ScriptStepped(List<ServerEffect> effects) implements ToDriver {}

    /** The run cannot go on, as when a state machine has thrown an exception or another run has taken over. */
    record Failed(String cause) implements ToDriver {}
}
