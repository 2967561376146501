package dev.matinee.node.transport;

import dev.matinee.node.message.ToNode;
import dev.matinee.node.message.ToProxy;
import dev.matinee.node.message.ToServer;
import dev.matinee.node.message.ToShard;
import dev.matinee.protocol.wire.WireType;

/** Names a message for a user, by what it carries and not by its envelope. */
final class MessageNames {
    private MessageNames() {}

    /** Returns, for example, "a step_report message". */
    static String of(Object message) {
        return "a " + WireType.labelOf(contentOf(message).getClass()) + " message";
    }

    /** Returns the protocol's own message if the envelopes hold one, and otherwise the innermost message. */
    static Object contentOf(Object message) {
        if (message instanceof Frame frame && frame.message().isPresent()) {
            return contentOf(frame.message().get());
        } else if (message instanceof ToShard envelope) {
            return contentOf(envelope.message());
        } else if (message instanceof ToNode.ForServer envelope) {
            return contentOf(envelope.message());
        } else if (message instanceof ToServer.Forwarded envelope) {
            return envelope.peerMessage().message();
        } else if (message instanceof ToServer.PeerMessage envelope) {
            return envelope.message();
        }
        return message instanceof ToProxy.PeerMessage envelope ? envelope.message() : message;
    }
}
