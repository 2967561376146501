package dev.matinee.harness.cluster;

import dev.matinee.core.BadInputException;
import dev.matinee.core.RunFailedException;
import dev.matinee.node.process.Polling;
import dev.matinee.node.transport.BuildId;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * The planned changes to a {@link LocalCluster}: draining a node, balancing the servers, and restarting every node. The
 * driver of a run that is under way moves the servers, so this class only asks, and waits.
 */
public final class ClusterMaintenance implements AutoCloseable {
    /** A node that is told to end gives up on its drain a little sooner than this. */
    private static final Duration TIMEOUT = Duration.ofSeconds(150);

    private static final Duration POLL_INTERVAL = Duration.ofMillis(100);

    private final LocalCluster cluster;
    private final Consumer<String> notes;
    private final BalanceClient balanceClient = new BalanceClient();

    public ClusterMaintenance(LocalCluster cluster, Consumer<String> notes) {
        this.cluster = cluster;
        this.notes = notes;
    }

    /** Has a node move its servers to the others, leave the cluster and end. Its record and log are kept. */
    public void drain(int number) throws IOException {
        LocalNode node = cluster.node(number);
        ProcessHandle process = node.process().orElseThrow(node::notRunning);
        requireUpWithThisBuild(node);
        if (!node.servers().isEmpty() && cluster.upNodes().size() == 1) {
            throw new BadInputException(
                    "node " + number + " is the only one that is up, so its servers have nowhere to "
                            + "go. Start another with 'matinee cluster add'.");
        }
        process.destroy();
        if (!Polling.until(() -> node.process().isEmpty(), POLL_INTERVAL, TIMEOUT)) {
            throw new RunFailedException("node " + number + " has not ended. See " + node.log());
        }
    }

    /** Spreads the servers of the run that is under way evenly over the nodes, and returns false if there is no run. */
    public boolean balance() throws IOException {
        List<LocalNode> nodes = cluster.upNodes();
        Optional<LocalNode> host =
                nodes.stream().filter(node -> !node.servers().isEmpty()).findFirst();
        if (host.isPresent()) {
            requireUpWithThisBuild(host.get());
            // The driver learns of a new node from the one that is asked, so that one must have seen it come up.
            Polling.until(() -> host.get().countMembersUp() >= nodes.size(), POLL_INTERVAL, Duration.ofSeconds(10));
            balanceClient.balance(
                    host.get().address().orElseThrow(), () -> nodes.stream().allMatch(LocalNode::isIdle), TIMEOUT);
        }
        return host.isPresent();
    }

    /**
     * Replaces every running node, one at a time: it is drained, a new one starts with its number and ports, and the
     * servers are balanced. A cluster of one node gets a second for that time.
     */
    public void restart() throws IOException {
        cluster.upNodes();
        List<LocalNode> running = cluster.nodes().stream()
                .filter(node -> node.process().isPresent())
                .toList();
        running.forEach(ClusterMaintenance::requireUpWithThisBuild);
        Optional<LocalNode> spare = running.size() == 1 ? Optional.of(cluster.add()) : Optional.empty();
        for (LocalNode node : running) {
            notes.accept("restarting node " + node.number());
            if (spare.isPresent()) {
                // This returns once the driver knows the second node, which the drain will need.
                balance();
            }
            drain(node.number());
            cluster.replace(node, running.size());
            balance();
        }
        if (spare.isPresent()) {
            drain(spare.get().number());
            spare.get().deleteFiles();
        }
    }

    private static void requireUpWithThisBuild(LocalNode node) {
        if (!node.isUp()) {
            throw new BadInputException("node " + node.number() + " is " + node.state() + ", and must be up for this");
        }
        if (!node.build().equals(Optional.of(BuildId.ofMatinee()))) {
            throw new BadInputException("node " + node.number() + " runs another build of Matinee than this command. "
                    + "Run 'matinee cluster down' and then 'up'.");
        }
    }

    @Override
    public void close() {
        balanceClient.close();
    }
}
