package dev.matinee.proxy.server;

import dev.matinee.core.RunFailedException;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Runs one caching proxy in this JVM until the JVM is told to end. Every proxy process goes through it:
 * that of {@code matinee serve}, of {@code matinee node --origin}, and of {@code matinee run --serve}.
 */
public final class ProxyRunner {
    /** The start of the line that a proxy prints once it is ready. A parent process waits for that line. */
    public static final String SERVING = "serving ";

    private static final Duration PEER_TIMEOUT = Duration.ofSeconds(30);

    private ProxyRunner() {}

    /**
     * Serves until the JVM shuts down, as on SIGTERM, and returns the exit status.
     *
     * @param awaitsPeers whether to put off printing the {@link #SERVING} line until every peer is up, or the wait has
     *     timed out
     * @throws RunFailedException if the proxy's state machine fails
     */
    public static int serve(ServingProxy proxy, boolean awaitsPeers, PrintWriter out) {
        AtomicBoolean stopping = new AtomicBoolean();
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            stopping.set(true);
            try {
                proxy.close();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }));
        if (awaitsPeers) {
            proxy.awaitPeers(PEER_TIMEOUT);
        }
        out.println(SERVING + proxy.url() + " (pid " + ProcessHandle.current().pid() + ", metrics at "
                + proxy.metricsUrl() + ")");
        // An orderly shutdown also completes this, so the flag tells the two cases apart.
        proxy.whenActorEnded().toCompletableFuture().join();
        if (stopping.get()) {
            return 0;
        }
        throw new RunFailedException("the proxy's state machine has failed");
    }
}
