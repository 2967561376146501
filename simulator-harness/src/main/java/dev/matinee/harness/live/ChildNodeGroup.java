package dev.matinee.harness.live;

import dev.matinee.core.RunFailedException;
import dev.matinee.harness.faults.FaultState;
import dev.matinee.harness.faults.JvmAssignment;
import dev.matinee.harness.faults.ScriptStep;
import dev.matinee.node.message.ToDriver;
import dev.matinee.node.process.ChildJvm;
import dev.matinee.node.process.NodeProcess;
import dev.matinee.node.transport.FreePorts;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * The JVMs that the driver starts as child processes for one run. A script's faults are real here: a crash kills the
 * process, and a pause stops it with a signal. A JVM keeps its port when it is replaced, from which the cluster learns
 * at once that the old process is gone.
 *
 * <p>The children end when this group is closed, and when the driver's process ends in any way.
 */
final class ChildNodeGroup implements NodeGroup {
    private final List<Integer> ports;
    private final List<NodeProcess> nodes = new CopyOnWriteArrayList<>();
    private final Thread shutdownHook = new Thread(this::killAll, "end-nodes");
    private final boolean expectsExits;
    private final boolean statusPages;
    private final Consumer<String> notes;
    private final FaultState faultState = new FaultState();

    /** The JVMs that were crashed or drained, and that no restart has been asked for. */
    private final Set<Integer> retired = new HashSet<>();

    /** The JVMs for which a restart has been asked, but whose old process may not have ended yet. */
    private final Set<Integer> restarting = new HashSet<>();

    /** The replacement JVMs that have been started, but not yet told to join the cluster. */
    private final Set<Integer> joining = new HashSet<>();

    private boolean clusterFormed;
    private volatile boolean closing;

    /**
     * Starts the JVMs, without waiting for them.
     *
     * @param expectsExits true for a paced run with a script. There, a JVM that the cluster has expelled ends itself,
     *     and is replaced once its fault is over. In any other run, the exit of a JVM that was not drained fails the
     *     run.
     * @param statusPages whether each JVM serves its status pages
     * @param notes receives progress notes for the user
     */
    ChildNodeGroup(int count, boolean expectsExits, boolean statusPages, Consumer<String> notes) {
        this.ports = FreePorts.find(count);
        this.statusPages = statusPages;
        this.expectsExits = expectsExits;
        this.notes = notes;
        Runtime.getRuntime().addShutdownHook(shutdownHook);
        ports.forEach(port -> nodes.add(NodeProcess.start(port, count, statusPages)));
    }

    /**
     * Forms the cluster, with the first JVM as the seed. No JVM joins until all have started up, because a member that
     * is starved of processor time by the others' start-up would be taken for dead.
     */
    @Override
    public List<ToDriver.Description> formCluster(NodeHandshake handshake) {
        handshake.awaitStartUp(() -> addresses().size() == nodes.size());
        List<String> addresses = addresses();
        List<String> seed = addresses.subList(0, 1);
        nodes.get(0).join(seed);
        handshake.awaitReady(seed);
        nodes.stream().skip(1).forEach(node -> node.join(seed));
        List<ToDriver.Description> descriptions = handshake.awaitOneCluster(addresses);
        clusterFormed = true;
        return descriptions;
    }

    private List<String> addresses() {
        return nodes.stream().flatMap(node -> node.address().stream()).toList();
    }

    @Override
    public void applyFault(ScriptStep step) {
        faultState.apply(step);
        if (step instanceof ScriptStep.Crash crash) {
            retire(crash.jvm());
            joining.remove(crash.jvm());
            nodes.get(crash.jvm()).jvm().kill().join();
        } else if (step instanceof ScriptStep.Pause pause) {
            nodes.get(pause.jvm()).jvm().pause();
        } else if (step instanceof ScriptStep.Resume resume) {
            nodes.get(resume.jvm()).jvm().resume();
        }
    }

    @Override
    public void retire(int jvm) {
        retired.add(jvm);
        restarting.remove(jvm);
    }

    @Override
    public void restart(int jvm) {
        retired.remove(jvm);
        restarting.add(jvm);
    }

    @Override
    public boolean willReplace(int jvm) {
        return !retired.contains(jvm) && !faultState.hasFault(jvm);
    }

    @Override
    public void supervise() {
        for (int jvm = 0; jvm < nodes.size() && !closing; jvm++) {
            if (nodes.get(jvm).jvm().exitStatus().isPresent()) {
                onExit(jvm);
            } else if (joining.contains(jvm) && nodes.get(jvm).address().isPresent()) {
                joinCluster(jvm);
            }
        }
    }

    private void onExit(int jvm) {
        boolean isPlanned = retired.contains(jvm) || restarting.contains(jvm);
        if (!isPlanned && (!expectsExits || !clusterFormed || joining.contains(jvm))) {
            ChildJvm child = nodes.get(jvm).jvm();
            String advice = child.lastOutput().contains("OutOfMemoryError")
                    ? "\nAllow more, as in MATINEE_NODE_OPTS=-Xmx1g"
                    : "";
            throw new RunFailedException(JvmAssignment.name(jvm) + " (pid " + child.pid()
                    + ") ended during the run, with status "
                    + child.exitStatus().orElseThrow() + child.lastOutput()
                    + advice);
        }
        if (willReplace(jvm)) {
            if (!restarting.remove(jvm)) {
                notes.accept(JvmAssignment.name(jvm)
                        + " has ended, as a JVM does that the cluster has given up. Starting a new one.");
            }
            nodes.set(jvm, NodeProcess.start(ports.get(jvm), ports.size(), statusPages));
            joining.add(jvm);
        }
    }

    /** Has a replacement JVM join the cluster, with all the other JVMs as seeds. */
    private void joinCluster(int jvm) {
        joining.remove(jvm);
        Optional<String> own = nodes.get(jvm).address();
        nodes.get(jvm)
                .join(addresses().stream()
                        .filter(other -> !own.equals(Optional.of(other)))
                        .toList());
    }

    @Override
    public String describe(int jvm) {
        return nodes.get(jvm).describe();
    }

    @Override
    public String diagnostics() {
        return nodes.stream().map(node -> node.jvm().lastOutput()).collect(Collectors.joining());
    }

    private void killAll() {
        closing = true;
        nodes.stream().map(node -> node.jvm().kill()).toList().forEach(CompletableFuture::join);
    }

    @Override
    public void close() {
        if (!closing) {
            killAll();
            Runtime.getRuntime().removeShutdownHook(shutdownHook);
        }
    }
}
