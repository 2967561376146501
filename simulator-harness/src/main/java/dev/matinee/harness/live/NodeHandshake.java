package dev.matinee.harness.live;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.BadInputException;
import dev.matinee.core.RunFailedException;
import dev.matinee.node.message.ToDriver;
import dev.matinee.node.process.Polling;
import dev.matinee.node.transport.DriverLink;
import dev.matinee.node.transport.Endpoint;
import dev.matinee.node.transport.Greeting;
import dev.matinee.node.transport.SilenceCause;
import dev.matinee.node.transport.TransportEvent;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * Checks, before a run, that its nodes can give right results: each must be a node, run the driver's build, and be a
 * full member of one and the same cluster. A node that is still starting is waited for.
 */
final class NodeHandshake {
    private static final Duration ASK_INTERVAL = Duration.ofMillis(100);
    private static final Duration DIAGNOSIS_INTERVAL = Duration.ofSeconds(2);
    private static final Duration TIMEOUT = Duration.ofMinutes(1);

    /** A node that is starting accepts connections a moment before it answers, but not for this many diagnoses. */
    private static final Map<SilenceCause, Integer> DIAGNOSES_TO_REFUSE =
            Map.of(SilenceCause.EARLIER_BUILD, 2, SilenceCause.NOT_MATINEE, 5);

    private final DriverLink link;
    private final NodeGroup nodeGroup;
    private final Consumer<String> notes;
    private final Set<String> greeted = new HashSet<>();

    /** By address, why a node has not answered, as found at each diagnosis. */
    private final Map<String, List<SilenceCause>> diagnoses = new HashMap<>();

    NodeHandshake(DriverLink link, NodeGroup nodeGroup, Consumer<String> notes) {
        this.link = link;
        this.nodeGroup = nodeGroup;
        this.notes = notes;
    }

    /** Waits until the condition holds, and fails the run if a JVM ends first. */
    void awaitStartUp(BooleanSupplier started) {
        BooleanSupplier supervised = () -> {
            nodeGroup.supervise();
            return started.getAsBoolean();
        };
        if (!Polling.until(supervised, ASK_INTERVAL.dividedBy(5), TIMEOUT.multipliedBy(5))) {
            throw new RunFailedException("the JVMs did not start" + nodeGroup.diagnostics());
        }
    }

    /** Returns the nodes' descriptions in the order of their addresses, once all are ready and in one cluster. */
    List<ToDriver.Description> awaitOneCluster(List<String> addresses) {
        awaitReady(addresses);
        // They are asked again, because one may have described itself before another had joined.
        List<ToDriver.Description> nodes = awaitReady(addresses);
        for (ToDriver.Description other : nodes) {
            if (!nodes.get(0).members().contains(other.node())) {
                throw new BadInputException(
                        nameOf(addresses.get(0)) + " and " + nameOf(other.node().address())
                                + " are in two different clusters, so their servers could not reach each other. "
                                + "Start every node but the first with --seed.");
            }
        }
        return nodes;
    }

    /** Returns the nodes' descriptions in the order of their addresses, once each is a full member of some cluster. */
    List<ToDriver.Description> awaitReady(List<String> addresses) {
        Map<String, ToDriver.Description> ready = new HashMap<>();
        long startNanos = System.nanoTime();
        long lastDiagnosisNanos = startNanos;
        while (ready.size() < addresses.size()) {
            List<String> awaited = addresses.stream()
                    .filter(address -> !ready.containsKey(address))
                    .toList();
            if (System.nanoTime() - startNanos > TIMEOUT.toNanos()) {
                throw new RunFailedException(
                        nameOf(awaited.get(0)) + " " + problemOf(awaited.get(0)) + nodeGroup.diagnostics());
            }
            if (System.nanoTime() - lastDiagnosisNanos > DIAGNOSIS_INTERVAL.toNanos()) {
                awaited.stream().filter(address -> !greeted.contains(address)).forEach(this::diagnose);
                lastDiagnosisNanos = System.nanoTime();
            }
            nodeGroup.supervise();
            awaited.forEach(link::describe);
            collectReplies(addresses, ready);
        }
        return addresses.stream()
                .map(address -> requireNonNull(ready.get(address)))
                .toList();
    }

    private void collectReplies(List<String> addresses, Map<String, ToDriver.Description> ready) {
        long deadline = System.nanoTime() + ASK_INTERVAL.toNanos();
        while (ready.size() < addresses.size() && System.nanoTime() - deadline < 0) {
            TransportEvent event = link.poll(TimeUnit.NANOSECONDS.toMicros(deadline - System.nanoTime()));
            if (event instanceof TransportEvent.Greeted hello && addresses.contains(event.address())) {
                greeted.add(event.address());
                hello.greeting().mismatchWith(Greeting.NODE).ifPresent(mismatch -> refuse(hello.address(), mismatch));
            } else if (event instanceof TransportEvent.Received received
                    && received.message() instanceof ToDriver.Description description
                    && description.ready()
                    && addresses.contains(event.address())) {
                ready.put(event.address(), description);
            }
        }
    }

    private void diagnose(String address) {
        SilenceCause cause = link.silenceOf(address);
        List<SilenceCause> causes = diagnoses.computeIfAbsent(address, unused -> new ArrayList<>());
        causes.add(cause);
        int times = Collections.frequency(causes, cause);
        if (times >= DIAGNOSES_TO_REFUSE.getOrDefault(cause, Integer.MAX_VALUE)) {
            if (cause == SilenceCause.EARLIER_BUILD) {
                refuse(address, cause.description());
            }
            // JVMs that the run has just started can be this slow, if there are many of them.
            if (nodeGroup instanceof AttachedNodeGroup) {
                throw new RunFailedException(nameOf(address) + " " + cause.description());
            }
        } else if (times == 1 && cause == SilenceCause.NOT_LISTENING) {
            notes.accept("waiting for " + nameOf(address) + ", which " + cause.description());
        }
    }

    private String problemOf(String address) {
        List<SilenceCause> causes = diagnoses.getOrDefault(address, List.of());
        return greeted.contains(address) || causes.isEmpty()
                ? "has not become a member of a cluster. Is its --seed up, and spelt as that node's --host has it?"
                : causes.get(causes.size() - 1).description();
    }

    private static void refuse(String address, String mismatch) {
        throw new BadInputException(nameOf(address) + " " + mismatch
                + ". A run needs nodes of the driver's own build. For a local cluster, run 'matinee cluster down' and "
                + "then 'up'.");
    }

    private static String nameOf(String address) {
        return Endpoint.hostAndPort(address);
    }
}
