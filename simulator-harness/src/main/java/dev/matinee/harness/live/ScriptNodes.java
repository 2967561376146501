package dev.matinee.harness.live;

import dev.matinee.core.settings.Micros;
import dev.matinee.node.message.ToDriver;
import dev.matinee.node.message.ToNode;
import dev.matinee.node.transport.DriverLink;
import dev.matinee.node.transport.Endpoint;
import dev.matinee.node.transport.TransportEvent;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** A script's connection to its nodes, on which it asks a question and waits for the answer. */
final class ScriptNodes implements AutoCloseable {
    private static final long POLL_MICROS = 50 * Micros.MILLISECOND;

    private final NodeGroup nodeGroup;
    private final DriverLink link;
    private final List<String> addresses = new ArrayList<>();

    /**
     * A node that has failed to answer is not asked again, so no late answer can be taken for that to a later question.
     */
    private final Set<String> silent = new HashSet<>();

    private ScriptNodes(NodeGroup nodeGroup, DriverLink link) {
        this.nodeGroup = nodeGroup;
        this.link = link;
    }

    /** Forms the cluster or checks it. The result owns the node group, which is also closed if this method fails. */
    static ScriptNodes connect(NodeGroup nodeGroup, Endpoint endpoint, Consumer<String> notes) {
        Runnable closeAll = nodeGroup::close;
        try {
            ScriptNodes nodes = new ScriptNodes(nodeGroup, new DriverLink(endpoint));
            closeAll = nodes::close;
            nodeGroup
                    .formCluster(new NodeHandshake(nodes.link, nodeGroup, notes))
                    .forEach(node -> nodes.addresses.add(node.node().address()));
            return nodes;
        } catch (RuntimeException e) {
            closeAll.run();
            throw e;
        }
    }

    /** Returns the addresses of the nodes that have answered every question. */
    List<String> answering() {
        return addresses.stream().filter(address -> !silent.contains(address)).toList();
    }

    /** Returns whether the nodes' operator can end them at any time. Otherwise the end of one fails the script. */
    boolean canBeKilled() {
        return nodeGroup instanceof AttachedNodeGroup;
    }

    String describe(String address) {
        return nodeGroup.describe(addresses.indexOf(address));
    }

    void tellAll(ToNode message) {
        answering().forEach(address -> link.send(address, message));
    }

    /** Sends a question to some nodes, and returns the answers that come in time, by address. */
    Map<String, ToDriver> ask(List<String> asked, ToNode question, Duration timeout) {
        asked.forEach(address -> link.send(address, question));
        Map<String, ToDriver> answers = new LinkedHashMap<>();
        long deadline = System.nanoTime() + timeout.toNanos();
        while (answers.size() < asked.size() && System.nanoTime() - deadline < 0) {
            TransportEvent event = link.poll(POLL_MICROS);
            if (event == null) {
                nodeGroup.supervise();
            } else if (event instanceof TransportEvent.Received received
                    && asked.contains(event.address())
                    && received.message() instanceof ToDriver answer
                    && !(answer instanceof ToDriver.Description)) {
                answers.put(event.address(), answer);
            }
        }
        asked.stream().filter(address -> !answers.containsKey(address)).forEach(silent::add);
        return answers;
    }

    @Override
    public void close() {
        nodeGroup.close();
        link.close(canBeKilled());
    }
}
