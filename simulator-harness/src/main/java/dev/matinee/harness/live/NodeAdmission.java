package dev.matinee.harness.live;

import dev.matinee.core.settings.Micros;
import dev.matinee.harness.clock.EventQueue;
import dev.matinee.node.message.NodeId;
import dev.matinee.node.message.RemoteMessage;
import dev.matinee.node.message.ToDriver;
import dev.matinee.node.message.ToNode;
import dev.matinee.node.transport.Endpoint;
import dev.matinee.node.transport.Greeting;
import dev.matinee.node.transport.TransportEvent;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Brings the nodes that join the cluster during a paced run into that run, after the same checks as before it. A node
 * that fails them is left out, and the user is told. Members that were there at the start but were not given to the run
 * stay out of it.
 */
final class NodeAdmission {
    private static final long ASK_INTERVAL_MICROS = 100 * Micros.MILLISECOND;
    private static final long TIMEOUT_MICROS = 30 * Micros.SECOND;

    /** A node that has joined the cluster, and is not ready for the run yet. */
    private static final class Candidate {
        private final NodeId node;
        private final long sinceMicros;
        private boolean hasSetup;

        Candidate(NodeId node, long sinceMicros) {
            this.node = node;
            this.sinceMicros = sinceMicros;
        }
    }

    private final DriverSession session;
    private final EventQueue clock;
    private final Supplier<List<NodeId>> nodesOfRun;
    private final Consumer<NodeId> onReady;
    private final Consumer<String> notes;
    private final Set<NodeId> seen = new HashSet<>();
    private final Map<String, Candidate> candidates = new LinkedHashMap<>();

    NodeAdmission(
            DriverSession session,
            EventQueue networkClock,
            Supplier<List<NodeId>> nodesOfRun,
            Consumer<NodeId> onReady,
            Consumer<String> notes) {
        this.session = session;
        this.clock = networkClock;
        this.nodesOfRun = nodesOfRun;
        this.onReady = onReady;
        this.notes = notes;
        session.initialNodes().forEach(node -> seen.addAll(node.members()));
    }

    boolean hasCandidates() {
        return !candidates.isEmpty();
    }

    void onMembersChanged(ToDriver.MembersChanged change) {
        for (NodeId node : change.removed()) {
            seen.add(node);
            session.forget(node);
            candidates.values().removeIf(candidate -> candidate.node.equals(node));
        }
        for (NodeId node : change.up()) {
            if (seen.add(node)) {
                Candidate candidate = new Candidate(node, clock.nowMicros());
                candidates.put(node.address(), candidate);
                askAgain(candidate);
            }
        }
    }

    private void askAgain(Candidate candidate) {
        if (!candidates.containsValue(candidate)) {
            return;
        }
        if (clock.nowMicros() - candidate.sinceMicros > TIMEOUT_MICROS) {
            leaveOut(candidate, "has not become ready. It may run an earlier build of Matinee");
            return;
        }
        if (!candidate.hasSetup) {
            session.link().describe(candidate.node.address());
        }
        clock.at(clock.nowMicros() + ASK_INTERVAL_MICROS, () -> askAgain(candidate));
    }

    /** Handles an event if it is from a candidate, and ignores any other. */
    void onEvent(TransportEvent event) {
        Candidate candidate = candidates.get(event.address());
        if (candidate != null && event instanceof TransportEvent.Greeted greeted) {
            greeted.greeting().mismatchWith(Greeting.NODE).ifPresent(mismatch -> leaveOut(candidate, mismatch));
        } else if (candidate != null && event instanceof TransportEvent.Received received) {
            onMessage(candidate, received.message());
        }
    }

    private void onMessage(Candidate candidate, RemoteMessage message) {
        if (message instanceof ToDriver.Description description && description.ready() && !candidate.hasSetup) {
            candidate.hasSetup = true;
            if (description.busy()) {
                leaveOut(candidate, "is hosting another run");
            } else {
                session.sendSetup(candidate.node, nodesOfRun.get());
            }
        } else if (message instanceof ToDriver.Refused refused) {
            leaveOut(candidate, refused.reason());
        } else if (message instanceof ToDriver.DrainRequested) {
            leaveOut(candidate, "was told to end");
        } else if (message instanceof ToDriver.Ready) {
            candidates.remove(candidate.node.address());
            onReady.accept(candidate.node);
        }
    }

    private void leaveOut(Candidate candidate, String reason) {
        candidates.remove(candidate.node.address());
        session.send(candidate.node, new ToNode.EndRun());
        session.forget(candidate.node);
        notes.accept("the run does not use the new node " + Endpoint.hostAndPort(candidate.node.address()) + ", which "
                + reason);
    }
}
