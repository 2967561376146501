package dev.matinee.harness.live;

import dev.matinee.harness.engine.RunFailedException;
import dev.matinee.node.Node;
import java.io.BufferedReader;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A child JVM. It halts when its standard input closes, so it cannot outlive this process. */
final class NodeProcess {
    /** Small and quick to start: several of these share a laptop. */
    private static final List<String> JVM_OPTIONS = List.of(
            "-Xms32m",
            "-Xmx256m",
            "-Xmn16m",
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-XX:-UsePerfData",
            "-XX:+ExitOnOutOfMemoryError");

    private static final String EXTRA_OPTIONS = "MATINEE_NODE_OPTS";
    private static final int LINES_KEPT = 20;

    private final Process process;
    private final CompletableFuture<String> address = new CompletableFuture<>();
    private final Deque<String> lastLines = new ArrayDeque<>();
    private final Thread reader = new Thread(this::readOutput, "node-output");

    private NodeProcess(Process process) {
        this.process = process;
    }

    static NodeProcess start() {
        try {
            NodeProcess node = new NodeProcess(
                    new ProcessBuilder(command()).redirectErrorStream(true).start());
            node.reader.setDaemon(true);
            node.reader.start();
            return node;
        } catch (IOException e) {
            throw new RunFailedException("could not start a JVM: " + e.getMessage(), e);
        }
    }

    private static List<String> command() {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(JVM_OPTIONS);
        // The launcher's archive of loaded classes speeds up a node as it does the driver.
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                .filter(option -> option.startsWith("-XX:SharedArchiveFile="))
                .forEach(command::add);
        Pattern.compile("\\s+")
                .splitAsStream(System.getenv().getOrDefault(EXTRA_OPTIONS, ""))
                .filter(option -> !option.isEmpty())
                .forEach(command::add);
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), Node.class.getName()));
        return command;
    }

    private void readOutput() {
        try (BufferedReader output = process.inputReader(StandardCharsets.UTF_8)) {
            for (String line = output.readLine(); line != null; line = output.readLine()) {
                if (line.startsWith(Node.LISTENING)) {
                    address.complete(line.substring(Node.LISTENING.length()));
                } else {
                    keep(line);
                }
            }
        } catch (IOException e) {
            keep("(its output broke off: " + e.getMessage() + ")");
        }
    }

    private synchronized void keep(String line) {
        if (lastLines.size() == LINES_KEPT) {
            lastLines.remove();
        }
        lastLines.add(line);
    }

    /** What the JVM last printed, each line on a new one. */
    synchronized String lastOutput() {
        return lastLines.stream().map(line -> "\n  " + line).collect(Collectors.joining());
    }

    boolean isListening() {
        return address.isDone();
    }

    String address() {
        return address.join();
    }

    void join(NodeProcess seed) {
        try {
            process.getOutputStream().write((seed.address() + "\n").getBytes(StandardCharsets.UTF_8));
            process.getOutputStream().flush();
        } catch (IOException e) {
            throw new RunFailedException("the JVM with pid " + pid() + " ended before it joined" + lastOutput(), e);
        }
    }

    long pid() {
        return process.pid();
    }

    /** The exit status, once the JVM has ended and all its output has been read. */
    OptionalInt exitStatus() {
        return process.isAlive() || reader.isAlive() ? OptionalInt.empty() : OptionalInt.of(process.exitValue());
    }

    CompletableFuture<Process> kill() {
        return process.destroyForcibly().onExit();
    }
}
