package dev.matinee.protocol.runtime;

import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.transfer.TransferEvent;
import java.util.List;

/** An input that reaches a server from outside its protocol: from the runtime that hosts it, or from a client. */
public sealed interface ServerEvent {
    /** Creates a new, empty state machine, in place of any that is running. The others are the servers that are up. */
    record Start(long incarnation, List<ServerId> others) implements ServerEvent {}

    /** Ends the server, with all its state and timers. */
    record Stop() implements ServerEvent {}

    /** Another server is now thought to be up, or down. */
    record Membership(ServerId server, boolean up) implements ServerEvent {}

    /** A client has asked for a video, or has closed a stream. */
    record FromClient(ClientMessage message) implements ServerEvent {}

    /** The host reports on video that it moves for this server. */
    record FromTransfer(TransferEvent event) implements ServerEvent {}

    /**
     * Sets what the network does from now on to the messages that this server sends. The state machine is not told.
     *
     * @param loss the probability that a message is lost
     * @param duplication the probability that a message which is not lost arrives twice
     * @param delayMicros a delay on top of the network's latency
     */
    record LinkFaults(double loss, double duplication, long delayMicros) implements ServerEvent {
        /** Returns how the links behave until a script changes that. */
        public static LinkFaults initialOf(Network network) {
            return new LinkFaults(network.loss(), 0, 0);
        }
    }
}
