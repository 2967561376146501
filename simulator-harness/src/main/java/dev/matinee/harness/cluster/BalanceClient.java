package dev.matinee.harness.cluster;

import dev.matinee.core.BadInputException;
import dev.matinee.core.RunFailedException;
import dev.matinee.core.settings.Micros;
import dev.matinee.node.message.RemoteMessage;
import dev.matinee.node.message.ToDriver;
import dev.matinee.node.message.ToNode;
import dev.matinee.node.transport.DriverLink;
import dev.matinee.node.transport.Endpoint;
import dev.matinee.node.transport.TransportEvent;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Asks the driver of the run on a cluster to balance its servers, through one of the run's nodes. */
final class BalanceClient implements AutoCloseable {
    private static final long POLL_MICROS = 250 * Micros.MILLISECOND;

    /** It starts an actor system, which takes a second or two, so it is opened when it is first needed. */
    private @Nullable DriverLink link;

    /**
     * Returns once the servers are balanced, or once the run has ended.
     *
     * @param isRunOver says whether no node has a server any more
     */
    void balance(String nodeAddress, BooleanSupplier isRunOver, Duration timeout) {
        DriverLink open = link == null ? new DriverLink(Endpoint.loopback()) : link;
        link = open;
        long deadline = System.nanoTime() + timeout.toNanos();
        boolean requested = false;
        while (System.nanoTime() - deadline < 0) {
            if (!requested) {
                open.describe(nodeAddress);
            }
            TransportEvent event = open.poll(POLL_MICROS);
            RemoteMessage message = event instanceof TransportEvent.Received received ? received.message() : null;
            if (message instanceof ToDriver.Description && !requested) {
                requested = true;
                open.send(nodeAddress, new ToNode.BalanceRequest());
            } else if (message instanceof ToDriver.Balanced balanced
                    && !balanced.refusal().isEmpty()) {
                throw new BadInputException(balanced.refusal());
            } else if (message instanceof ToDriver.Balanced || (event == null && isRunOver.getAsBoolean())) {
                return;
            }
        }
        throw new RunFailedException("the run's driver has not balanced the servers in " + timeout.toSeconds() + " s");
    }

    @Override
    public void close() {
        if (link != null) {
            link.close(true);
        }
    }
}
