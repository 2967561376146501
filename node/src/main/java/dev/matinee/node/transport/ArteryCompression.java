package dev.matinee.node.transport;

import org.apache.pekko.actor.ExtendedActorSystem;
import org.apache.pekko.actor.typed.ActorSystem;
import org.apache.pekko.remote.RemoteActorRefProvider;
import org.apache.pekko.remote.artery.ArteryTransport;

/**
 * Makes Artery shorten its envelopes at once.
 *
 * <p>An envelope names its sender and its receiver by their full paths, which take about a hundred bytes, until the
 * receiving process has advertised a table of numbers for them. Artery does that once a minute, and a much shorter
 * interval would cost more bytes than it saves. So a table is advertised when a connection is first used. That needs
 * Pekko's internal API, which is kept to this one class.
 */
public final class ArteryCompression {
    private ArteryCompression() {}

    /** Sends each process the numbers of the actors that its messages have named so far. */
    public static void advertiseNow(ActorSystem<?> system) {
        if (((ExtendedActorSystem) system.classicSystem()).provider() instanceof RemoteActorRefProvider remoting
                && remoting.transport() instanceof ArteryTransport artery) {
            artery.triggerCompressionAdvertisements(true, false);
        }
    }
}
