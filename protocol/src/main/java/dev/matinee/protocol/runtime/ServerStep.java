package dev.matinee.protocol.runtime;

import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.ServerId;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;

/**
 * One input that a server has handled, and what it sent in return.
 *
 * @param input a {@link ServerEvent}, a {@link Timer}, or the {@link Envelope} of a message from a peer. A
 *     {@link ServerEvent.Stop} stands for a handover.
 * @param sent the messages to other servers, including those that the network then lost
 * @param believedUp the indexes of the other servers that the server has been told are up
 */
public record ServerStep(ServerId server, long nowMicros, Object input, List<Envelope> sent, BitSet believedUp) {

    /** A message, and the server that it came from or goes to. */
    public record Envelope(ServerId peer, Message message) {}

    public boolean believesUp(ServerId other) {
        return believedUp.get(other.index()) || other.equals(server);
    }

    /** Returns the message that the server has handled, if its input was one. */
    public Optional<Envelope> received() {
        return input instanceof Envelope envelope ? Optional.of(envelope) : Optional.empty();
    }

    /** Returns the request whose stream a client has closed, if that was the input. */
    public Optional<Long> closedRequest() {
        return input instanceof ServerEvent.FromClient client && client.message() instanceof ClientMessage.Close close
                ? Optional.of(close.requestId())
                : Optional.empty();
    }

    /** Returns the server that was reported as down, if the input was such a report. */
    public Optional<ServerId> reportedDown() {
        return input instanceof ServerEvent.Membership change && !change.up()
                ? Optional.of(change.server())
                : Optional.empty();
    }

    /** Returns whether a message of this type has gone to a server that its sender believes to be down. */
    public boolean sentToDownServer(Class<? extends Message> type) {
        for (Envelope envelope : sent) {
            if (type.isInstance(envelope.message()) && !believesUp(envelope.peer())) {
                return true;
            }
        }
        return false;
    }
}
