package dev.matinee.harness.live;

import dev.matinee.core.settings.Micros;
import dev.matinee.harness.engine.RunFailedException;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.node.DriverLink;
import dev.matinee.node.Ticket;
import dev.matinee.node.ToDriver;
import dev.matinee.node.ToNode;
import dev.matinee.node.ToServer;
import dev.matinee.protocol.server.Cue;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.ServerId;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A cluster of child JVMs on loopback, with a scenario's servers dealt out over them in turn. */
final class LocalCluster implements AutoCloseable {
    /** Generous, as it only ends a run that would otherwise hang. */
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    private static final long POLL_MICROS = 50 * Micros.MILLISECOND;

    private final Jvms jvms;
    private final DriverLink link;
    private final Deployment deployment;
    private long lastHeardNanos = System.nanoTime();
    private long tickets;

    private LocalCluster(Jvms jvms, Deployment deployment) {
        this.jvms = jvms;
        this.deployment = deployment;
        this.link = new DriverLink();
    }

    static LocalCluster start(int count, Scenario scenario, boolean lockstep, Consumer<String> notes) {
        long startNanos = System.nanoTime();
        Jvms jvms = new Jvms();
        LocalCluster cluster = null;
        try {
            IntStream.range(0, count).forEach(i -> jvms.add());
            cluster = new LocalCluster(jvms, scenario.deployment());
            cluster.form(new ToNode.Setup(
                    cluster.link.address(),
                    Network.withoutDelay(scenario.settings()).render(),
                    scenario.streams().seed(),
                    lockstep));
            cluster.placeServers();
            cluster.describe(notes, System.nanoTime() - startNanos);
            return cluster;
        } catch (RuntimeException e) {
            if (cluster != null) {
                cluster.close();
            }
            jvms.close();
            throw e;
        }
    }

    /** No JVM joins until all have loaded. One that is starved of processor time would be taken for dead. */
    private void form(ToNode.Setup setup) {
        while (!jvms.nodes().stream().allMatch(NodeProcess::isListening)) {
            poll(POLL_MICROS, true);
        }
        jvms.nodes().forEach(node -> link.send(node.address(), setup));
        NodeProcess seed = jvms.nodes().get(0);
        seed.join(seed);
        next(ToDriver.Ready.class);
        List<NodeProcess> others = jvms.nodes().subList(1, jvms.nodes().size());
        others.forEach(node -> node.join(seed));
        others.forEach(node -> next(ToDriver.Ready.class));
    }

    /**
     * Addresses each server first through its own JVM, which places it there. Then through every other, so that the
     * run's first messages do not time out while sharding looks for their servers.
     */
    private void placeServers() {
        for (int shift = 0; shift < jvms.nodes().size(); shift++) {
            for (ServerId server : deployment.servers()) {
                link.send(nodeOf(server.index() + shift).address(), new ToServer.Probe(server));
            }
            deployment.servers().forEach(server -> requireInPlace(next(ToDriver.Present.class)));
        }
    }

    private void requireInPlace(ToDriver.Present present) {
        if (!present.nodeAddress().equals(nodeOf(present.server().index()).address())) {
            throw new RunFailedException(deployment.nameOf(present.server()) + " is not on the JVM that it was given");
        }
    }

    private NodeProcess nodeOf(int serverIndex) {
        return jvms.nodes().get(serverIndex % jvms.nodes().size());
    }

    private void describe(Consumer<String> notes, long nanos) {
        int count = jvms.nodes().size();
        notes.accept(String.format(Locale.ROOT, "%d JVM%s ready in %.1f s", count, count == 1 ? "" : "s", nanos / 1e9));
        for (NodeProcess node : jvms.nodes()) {
            List<String> names = deployment.servers().stream()
                    .filter(server -> nodeOf(server.index()).equals(node))
                    .map(deployment::nameOf)
                    .toList();
            String hosted = names.size() > 8
                    ? String.join(", ", names.subList(0, 3)) + " and " + (names.size() - 3) + " more"
                    : String.join(", ", names);
            notes.accept("  pid " + node.pid() + " at " + node.address() + ": " + (names.isEmpty() ? "-" : hosted));
        }
    }

    void send(ToServer message) {
        link.send(nodeOf(message.to().index()).address(), message);
    }

    /** Sends a cue, and returns the ticket that the server's report will name. */
    Ticket tell(ServerId server, long nowMicros, Cue cue) {
        Ticket ticket = new Ticket(Ticket.DRIVER, ++tickets);
        send(new ToServer.Tell(server, ticket, nowMicros, cue));
        return ticket;
    }

    /** Waits for the next message, which must be of this type. */
    <T extends ToDriver> T next(Class<T> type) {
        ToDriver message = null;
        while (message == null) {
            message = poll(POLL_MICROS, true);
        }
        return type.cast(message);
    }

    /**
     * Waits a little for a message, and fails the run if the cluster has.
     *
     * @param owed whether the cluster has something to answer, so that a long silence means trouble
     */
    @Nullable
    ToDriver poll(long micros, boolean owed) {
        ToDriver message = receive(Math.min(micros, POLL_MICROS));
        if (message instanceof ToDriver.Failed failed) {
            throw new RunFailedException(failed.what() + " failed: " + failed.cause() + jvms.lastOutput());
        }
        if (message == null) {
            jvms.requireAlive();
        }
        if (message != null || !owed) {
            lastHeardNanos = System.nanoTime();
        } else if (System.nanoTime() - lastHeardNanos > PATIENCE.toNanos()) {
            throw new RunFailedException(
                    "the cluster has not answered for " + PATIENCE.toSeconds() + " s" + jvms.lastOutput());
        }
        return message;
    }

    private @Nullable ToDriver receive(long micros) {
        try {
            return link.poll(micros);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new RunFailedException("interrupted", e);
        }
    }

    @Override
    public void close() {
        jvms.close();
        link.close();
    }
}
