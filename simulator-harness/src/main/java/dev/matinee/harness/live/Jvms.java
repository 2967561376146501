package dev.matinee.harness.live;

import dev.matinee.harness.engine.RunFailedException;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;

/** The child JVMs of one run. They end when this is closed, and when this process ends in any way. */
final class Jvms implements AutoCloseable {
    private final List<NodeProcess> nodes = new CopyOnWriteArrayList<>();
    private final Thread shutdownHook = new Thread(this::killAll, "end-nodes");
    private volatile boolean ending;

    Jvms() {
        Runtime.getRuntime().addShutdownHook(shutdownHook);
    }

    void add() {
        nodes.add(NodeProcess.start());
    }

    List<NodeProcess> nodes() {
        return nodes;
    }

    void requireAlive() {
        for (int i = 0; i < nodes.size() && !ending; i++) {
            NodeProcess node = nodes.get(i);
            OptionalInt status = node.exitStatus();
            if (status.isPresent()) {
                throw new RunFailedException("JVM " + (i + 1) + " (pid " + node.pid() + ") ended during the run, "
                        + "with status " + status.getAsInt() + node.lastOutput() + heapAdvice(node));
            }
        }
    }

    private static String heapAdvice(NodeProcess node) {
        return node.lastOutput().contains("OutOfMemoryError") ? "\nAllow more, as in MATINEE_NODE_OPTS=-Xmx1g" : "";
    }

    String lastOutput() {
        return nodes.stream().map(NodeProcess::lastOutput).collect(Collectors.joining());
    }

    private void killAll() {
        ending = true;
        nodes.stream().map(NodeProcess::kill).toList().forEach(CompletableFuture::join);
    }

    @Override
    public void close() {
        if (!ending) {
            killAll();
            Runtime.getRuntime().removeShutdownHook(shutdownHook);
        }
    }
}
