package dev.matinee.node.message;

import dev.matinee.protocol.runtime.ServerEvent;
import dev.matinee.protocol.runtime.StatePage;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.ServerId;
import java.util.List;

/**
 * A message to a server's actor.
 *
 * <p>The driver keeps the media clock, and these messages spread its time: a server's clock shows the latest
 * {@code nowMicros} that the server has seen. So when a cluster cannot keep up with the requested speed, media time
 * slows down with it, and the results stay valid.
 */
public sealed interface ToServer extends EntityMessage {
    ServerId to();

    /** An event from the driver, such as a client's request, to be handled at once. */
    record Deliver(ServerId to, EventId eventId, long nowMicros, ServerEvent event) implements ToServer {}

    /** Tells the actor to handle the buffered peer message, or to fire the timer, that has this id. */
    record Release(ServerId to, EventId eventId, long nowMicros) implements ToServer {}

    /** A protocol message from another server, which is the issuer of the event id. */
    record PeerMessage(ServerId to, EventId eventId, long nowMicros, Message message) implements ToServer {
        public ServerId from() {
            return new ServerId(eventId.issuer());
        }
    }

    /** A protocol message that first went to the node which its receiver has left. */
    record Forwarded(PeerMessage peerMessage) implements ToServer {
        @Override
        public ServerId to() {
            return peerMessage.to();
        }
    }

    /** One page of a predecessor's state, for the next {@link Launch}. */
    record Inherit(ServerId to, StatePage page) implements ToServer {}

    /**
     * Starts the server in a paced run. Its node knows which servers are up, so the message need not list them.
     *
     * @param knownEpochs those of {@link ToDriver.HandedOver} after a move, and otherwise empty
     */
    record Launch(ServerId to, long nowMicros, long incarnation, List<Long> knownEpochs) implements ToServer {}

    /** Stops the server for a move, and asks for its state. */
    record HandOver(ServerId to, long nowMicros) implements ToServer {}

    /** Asks for what a disk would keep of the server, which goes on running. */
    record SaveStore(ServerId to) implements ToServer {}

    /** From the server's own node: the node's view of which servers are up has changed. */
    record MembershipChanged(ServerId to, long nowMicros) implements ToServer {}

    /** From the server's own node: the server is now placed on another. */
    record Relocated(ServerId to) implements ToServer {}

    /** From the server's own node: the actor must stop, because the run is over. */
    record Terminate(ServerId to) implements ToServer {}
}
