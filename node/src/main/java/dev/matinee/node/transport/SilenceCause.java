package dev.matinee.node.transport;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;

/** Why a process has not answered a {@link Greeting}, as far as can be told from outside. */
public enum SilenceCause {
    NOT_LISTENING("cannot be connected to: nothing listens there, or the host cannot be reached"),
    NOT_MATINEE("accepts connections but does not answer. It may be another program, have other TLS settings, "
            + "or have a --host that is spelt differently"),
    EARLIER_BUILD("runs an earlier build of Matinee");

    private static final Duration TIMEOUT = Duration.ofSeconds(1);

    private final String description;

    SilenceCause(String description) {
        this.description = description;
    }

    /** Returns the cause in words that follow the name of the process. */
    public String description() {
        return description;
    }

    /**
     * Finds the cause, which blocks for up to two seconds. A build from before the greetings does answer Pekko's own
     * request for an actor's identity.
     */
    public static SilenceCause of(String address, Messenger messenger) {
        InetSocketAddress unresolved = Endpoint.socketOf(address);
        try (Socket socket = new Socket(java.net.Proxy.NO_PROXY)) {
            socket.connect(
                    new InetSocketAddress(unresolved.getHostString(), unresolved.getPort()), (int) TIMEOUT.toMillis());
        } catch (IOException e) {
            return NOT_LISTENING;
        }
        return messenger
                .system()
                .classicSystem()
                .actorSelection(address + "/user")
                .resolveOne(TIMEOUT)
                .handle((actor, failure) -> actor == null ? NOT_MATINEE : EARLIER_BUILD)
                .toCompletableFuture()
                .join();
    }
}
