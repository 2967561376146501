package dev.matinee.harness.cluster;

import dev.matinee.core.BadInputException;
import dev.matinee.core.RunFailedException;
import dev.matinee.node.process.Polling;
import dev.matinee.node.transport.Endpoint;
import dev.matinee.node.transport.FreePorts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Starts, finds and ends the nodes of a cluster on this machine that stays up between commands. All its state is in the
 * files of one folder, so each command can create its own instance.
 */
public final class LocalCluster {
    private static final Pattern RECORD_FILE_NAME = Pattern.compile("node-(\\d{1,6})\\.properties");
    private static final Duration PROCESS_TIMEOUT = Duration.ofMinutes(1);
    private static final Duration PORT_TIMEOUT = Duration.ofSeconds(3);
    private static final Duration POLL_INTERVAL = Duration.ofMillis(100);

    /** One is for the cluster, and one for the status pages. */
    private static final int PORTS_PER_NODE = 2;

    private final Path folder;
    private final String mainClass;

    /** The main class is what each node's JVM runs. It must accept {@code node} as its first argument. */
    public LocalCluster(Path folder, String mainClass) {
        this.folder = folder;
        this.mainClass = mainClass;
    }

    /** Returns the addresses of the nodes that are up in a folder, for a caller that starts none. */
    public static List<String> addressesIn(Path folder) {
        try {
            return new LocalCluster(folder, "").addresses();
        } catch (IOException e) {
            throw new RunFailedException("could not read the cluster's records in " + folder + ": " + e, e);
        }
    }

    /** Returns the file that records what the servers of an attached script have been told. */
    public Path scriptJournal() {
        return folder.resolve("script-journal.txt");
    }

    /** Returns every node that has a record in the folder, running or not, in order of number. */
    public List<LocalNode> nodes() throws IOException {
        List<LocalNode> nodes = new ArrayList<>();
        if (Files.isDirectory(folder)) {
            try (Stream<Path> files = Files.list(folder)) {
                for (Matcher name : files.map(file ->
                                RECORD_FILE_NAME.matcher(file.getFileName().toString()))
                        .filter(Matcher::matches)
                        .toList()) {
                    nodes.add(LocalNode.load(folder, Integer.parseInt(name.group(1))));
                }
            }
        }
        nodes.sort(Comparator.comparingInt(LocalNode::number));
        return nodes;
    }

    /**
     * Starts a new cluster, after deleting the files of any that has ended. The nodes start one after another, because
     * JVMs that start at once starve each other of processor time, and can take each other for dead.
     */
    public void up(int jvms) throws IOException {
        if (nodes().stream().anyMatch(node -> node.process().isPresent())) {
            throw new BadInputException(
                    "a cluster is up already in " + folder + ". End it with 'matinee cluster down'.");
        }
        down();
        Files.createDirectories(folder);
        start(1, FreePorts.find(PORTS_PER_NODE), List.of(), jvms);
        for (int i = 1; i < jvms; i++) {
            add(jvms);
        }
    }

    /** Starts one more node, and waits until it has joined. */
    public LocalNode add() throws IOException {
        return add(upNodes().size() + 1);
    }

    /** The new node's ports are above all the others', so that the lowest address is always the first node's. */
    private LocalNode add(int expectedJvms) throws IOException {
        List<String> seeds = addresses();
        int number = nodes().stream().mapToInt(LocalNode::number).max().orElse(0) + 1;
        return start(number, freePortsAboveAll(), seeds, expectedJvms);
    }

    private List<Integer> freePortsAboveAll() throws IOException {
        int highest = nodes().stream().flatMap(node -> node.ports().stream()).reduce(0, Math::max);
        return FreePorts.above(highest, PORTS_PER_NODE);
    }

    /** Starts a node in place of one that has ended, on the same ports unless another program has taken one. */
    void replace(LocalNode ended, int expectedJvms) throws IOException {
        List<Integer> ports = ended.ports();
        // A process loses its command line, and so seems to have ended, a moment before its sockets are closed.
        boolean reusable = ports.size() == PORTS_PER_NODE
                && Polling.until(() -> ports.stream().allMatch(FreePorts::isFree), POLL_INTERVAL, PORT_TIMEOUT);
        start(ended.number(), reusable ? ports : freePortsAboveAll(), addresses(), expectedJvms);
    }

    /** Returns the nodes that report being up, and throws if there are none. */
    List<LocalNode> upNodes() throws IOException {
        List<LocalNode> up = nodes().stream().filter(LocalNode::isUp).toList();
        if (up.isEmpty()) {
            throw new BadInputException("no cluster is up in " + folder + ". Start one with 'matinee cluster up'.");
        }
        return up;
    }

    /** Returns the addresses of the nodes that report being up, and throws if there are none. */
    public List<String> addresses() throws IOException {
        return upNodes().stream().flatMap(node -> node.address().stream()).toList();
    }

    /** Starts a node and waits until it is up. With no seeds, the node forms a new cluster. */
    private LocalNode start(int number, List<Integer> ports, List<String> seeds, int expectedJvms) throws IOException {
        List<String> args = new ArrayList<>(
                List.of("node", "--port=" + ports.get(0), "--http-port=" + ports.get(1), "--jvms=" + expectedJvms));
        seeds.forEach(seed -> args.addAll(List.of("--seed", Endpoint.hostAndPort(seed))));
        LocalNode node = LocalNode.start(folder, number, mainClass, args);
        if (!await(() -> node.isUp() || ProcessHandle.of(node.pid()).isEmpty()) || !node.isUp()) {
            node.process().ifPresent(ProcessHandle::destroyForcibly);
            throw new RunFailedException("node " + number + " did not come up. See " + node.log());
        }
        return node;
    }

    /** Kills a node's process, and keeps its record and log. */
    public void kill(int number) throws IOException {
        LocalNode node = node(number);
        if (node.process().isEmpty()) {
            throw node.notRunning();
        }
        terminate(node);
    }

    public void setPaused(int number, boolean paused) throws IOException, InterruptedException {
        node(number).setPaused(paused);
    }

    /** Kills every node, and deletes its files. */
    public void down() throws IOException {
        for (LocalNode node : nodes()) {
            terminate(node);
            node.deleteFiles();
        }
        Files.deleteIfExists(scriptJournal());
    }

    private static void terminate(LocalNode node) {
        node.process().ifPresent(ProcessHandle::destroyForcibly);
        if (!await(() -> node.process().isEmpty())) {
            throw new RunFailedException("node " + node.number() + " (pid " + node.pid() + ") would not end");
        }
    }

    LocalNode node(int number) throws IOException {
        return nodes().stream()
                .filter(node -> node.number() == number)
                .findFirst()
                .orElseThrow(
                        () -> new BadInputException("there is no node " + number + ". See 'matinee cluster status'."));
    }

    /**
     * Polls until the condition holds, and returns false on a time-out. The nodes are not children of this process, so
     * it is not notified when they end.
     */
    private static boolean await(BooleanSupplier condition) {
        return Polling.until(condition, POLL_INTERVAL, PROCESS_TIMEOUT);
    }
}
