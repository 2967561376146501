package dev.matinee.node.transport;

import dev.matinee.core.RunFailedException;
import dev.matinee.node.message.RemoteMessage;
import dev.matinee.node.message.ToNode;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The driver's connection to the nodes of a cluster. It hides Pekko behind sending and polling: whatever the nodes send
 * back waits in one queue.
 */
public final class DriverLink {
    private final BlockingQueue<TransportEvent> inbox = new LinkedBlockingQueue<>();
    private final Messenger messenger;

    public DriverLink(Endpoint endpoint) {
        messenger = new Messenger(ActorSystems.driverConfig(endpoint.config()), Greeting.DRIVER);
        messenger.listen(inbox::add);
    }

    public void send(String address, RemoteMessage message) {
        messenger.send(address, message);
    }

    /** Asks a node to describe itself. The greeting comes first, because the node may be new at a known address. */
    public void describe(String nodeAddress) {
        messenger.greet(nodeAddress);
        messenger.send(nodeAddress, new ToNode.Describe());
    }

    /** Returns the next event, or null if there is none within the time-out. */
    public @Nullable TransportEvent poll(long timeoutMicros) {
        try {
            return inbox.poll(timeoutMicros, TimeUnit.MICROSECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new RunFailedException("interrupted", e);
        }
    }

    /** Returns {@link SilenceCause#of} a node that has not answered. */
    public SilenceCause silenceOf(String nodeAddress) {
        return SilenceCause.of(nodeAddress, messenger);
    }

    /** Closes the link. Waiting for the last messages to be sent matters only to nodes that outlive the run. */
    public void close(boolean wait) {
        messenger.close(wait);
    }
}
