package dev.matinee.protocol.server;

import dev.matinee.core.Internal;
import java.util.List;

/** What a server is told by the world outside the protocol: by its runtime, or by a client. */
@Internal
public sealed interface Cue permits Cue.Start, Cue.Stop, Cue.Membership, Cue.Weather, ClientMessage {

    /** Starts the server afresh. */
    record Start(long incarnation, List<ServerId> others) implements Cue {}

    /** Ends the server, with all its state and timers. */
    record Stop() implements Cue {}

    /** Another server is now thought to be up, or down. */
    record Membership(ServerId server, boolean up) implements Cue {}

    /** What the network now does to this server's messages. The server itself is not told. */
    record Weather(double loss, double duplication, long delayMicros) implements Cue {}
}
