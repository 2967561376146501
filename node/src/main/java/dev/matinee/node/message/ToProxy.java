package dev.matinee.node.message;

import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.ServerId;

/** A message from one proxy of {@code matinee serve} to another. Video travels separately, over HTTP. */
public sealed interface ToProxy extends RemoteMessage {
    /**
     * Says that the sender is up.
     *
     * @param proxy the sender's index among the proxies
     * @param incarnation a number that changes whenever the sender restarts
     * @param slicePort the port on which the sender serves slices to its peers
     * @param fingerprint the sender's summary of the settings that all proxies must share
     */
    record Heartbeat(int proxy, long incarnation, int slicePort, String fingerprint) implements ToProxy {}

    /**
     * Tells a peer how the sender is doing, once with each heartbeat.
     *
     * @param purgeMark stands for the purges that are in force at the sender
     */
    record Report(int proxy, NodeStatus.Load load, long purgeMark) implements ToProxy {}

    /** A protocol message from one server to another. */
    record PeerMessage(ServerId from, ServerId to, Message message) implements ToProxy {}
}
