package dev.matinee.protocol.directory.purge;

import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.transfer.Purge;
import java.util.List;

/** The messages by which proxies tell each other of purges. A cluster that has had no purge sends none. */
public sealed interface PurgeMessage extends Message {
    /**
     * Identifies one proxy's dealings with one start of a peer. An acknowledgement repeats it, so that a late one from
     * before the peer's restart is not believed.
     *
     * @param incarnation that of the proxy that sends the notices
     * @param number how often that proxy has heard that the peer is up
     */
    record Round(long incarnation, int number) {}

    /** Passes on purges that the receiver seems to have missed. With none, it only asks what the receiver knows. */
    record PurgeNotice(Round round, List<Purge> purges) implements PurgeMessage {}

    /** Says which purges the sender has carried out. */
    record PurgeAck(Round round, List<Purge.Id> inForce) implements PurgeMessage {}
}
