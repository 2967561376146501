package dev.matinee.node.process;

import static java.util.Objects.requireNonNull;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A running JVM that this process started, and that cannot outlive it: the child halts when its standard input closes
 * (see {@link ParentPipe}), which happens however this process ends.
 *
 * <p>A thread reads all that the child prints. It picks out the announcements that the parent waits for, and keeps the
 * last few other lines to explain a failure. Any thread may use this class.
 */
public final class ChildJvm {
    private static final int LINES_KEPT = 20;

    private final Process process;
    private final Map<String, CompletableFuture<String>> announcements = new HashMap<>();
    private final Deque<String> lastLines = new ArrayDeque<>();
    private final Predicate<String> reports;
    private final Thread reader;
    private volatile ProcessSignals.@Nullable Pause pause;

    ChildJvm(Process process, List<String> announcementPrefixes, Predicate<String> reports) {
        this.process = process;
        this.reports = reports;
        announcementPrefixes.forEach(prefix -> announcements.put(prefix, new CompletableFuture<>()));
        this.reader = new Thread(this::readOutput, "child-output");
        reader.setDaemon(true);
        reader.start();
    }

    private void readOutput() {
        try (BufferedReader output = process.inputReader(StandardCharsets.UTF_8)) {
            for (String line = output.readLine(); line != null; line = output.readLine()) {
                if (!reports.test(line)) {
                    onLine(line);
                }
            }
        } catch (IOException e) {
            keep("(its output broke off: " + e.getMessage() + ")");
        }
    }

    private void onLine(String line) {
        announcements.keySet().stream()
                .filter(line::startsWith)
                .findFirst()
                .ifPresentOrElse(
                        prefix -> whenAnnounced(prefix).complete(line.substring(prefix.length())), () -> keep(line));
    }

    private synchronized void keep(String line) {
        if (lastLines.size() == LINES_KEPT) {
            lastLines.remove();
        }
        lastLines.add(line);
    }

    /** Completes with the rest of the first line that starts with this prefix. It never does if there is none. */
    public CompletableFuture<String> whenAnnounced(String prefix) {
        return requireNonNull(announcements.get(prefix), prefix);
    }

    /** Returns the rest of the first line that started with this prefix, if it has been printed. */
    public Optional<String> announced(String prefix) {
        CompletableFuture<String> announcement = whenAnnounced(prefix);
        return announcement.isDone() ? Optional.of(announcement.join()) : Optional.empty();
    }

    /** Returns what the child last printed, with each line indented on a new line. */
    public synchronized String lastOutput() {
        return lastLines.stream().map(line -> "\n  " + line).collect(Collectors.joining());
    }

    public void writeLine(String line) throws IOException {
        process.getOutputStream().write((line + "\n").getBytes(StandardCharsets.UTF_8));
        process.getOutputStream().flush();
    }

    public long pid() {
        return process.pid();
    }

    public boolean isAlive() {
        return process.isAlive();
    }

    /** Returns the exit status, once the child has ended and all its output has been read. */
    public OptionalInt exitStatus() {
        return process.isAlive() || reader.isAlive() ? OptionalInt.empty() : OptionalInt.of(process.exitValue());
    }

    /** Completes with the exit status. */
    public CompletableFuture<Integer> whenEnded() {
        return process.onExit().thenApply(Process::exitValue);
    }

    /** Freezes the child with SIGSTOP, until {@link #resume} is called or this process ends. */
    public void pause() {
        if (process.isAlive()) {
            pause = ProcessSignals.pauseUntilThisProcessEnds(pid());
        }
    }

    public void resume() {
        takePause().ifPresent(ProcessSignals.Pause::resume);
    }

    private Optional<ProcessSignals.Pause> takePause() {
        Optional<ProcessSignals.Pause> current = Optional.ofNullable(pause);
        pause = null;
        return current;
    }

    /**
     * Sends SIGTERM, so that the child can finish its work. {@link Process#destroy} would also close the child's input,
     * which tells it to halt at once, so the signal goes through the process's handle.
     */
    public void terminate() {
        process.toHandle().destroy();
    }

    /** Sends SIGKILL. The result completes when the child has ended. */
    public CompletableFuture<Integer> kill() {
        takePause().ifPresent(ProcessSignals.Pause::abandon);
        process.destroyForcibly();
        return whenEnded();
    }
}
