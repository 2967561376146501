package dev.matinee.cli;

import dev.matinee.core.RunFailedException;
import dev.matinee.node.process.ChildJvm;
import dev.matinee.node.process.JvmLauncher;
import dev.matinee.proxy.cache.FutureCallbacks;
import dev.matinee.proxy.server.ProxyRunner;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/**
 * Runs the proxies of {@code matinee serve --jvms N}, each in a child JVM. They end with this process, however it ends.
 * If one cannot start, all are stopped. One that dies later is started again, on the same ports and with the same disk.
 */
final class ProxySupervisor {
    /**
     * The wait before a restart doubles from the first to the longest, so that a proxy which cannot start does not
     * spin.
     */
    private static final long FIRST_WAIT_SECONDS = 1;

    private static final long LONGEST_WAIT_SECONDS = 30;

    /** A proxy that has run for this long has started well, and gets the first wait again. */
    private static final long STEADY_NANOS = TimeUnit.SECONDS.toNanos(20);

    private final List<List<String>> arguments;
    private final CommandConsole console;

    /** The latest process of each proxy, by its index. */
    private final Map<Integer, ChildJvm> children = new TreeMap<>();

    private final CompletableFuture<Void> stopped = new CompletableFuture<>();
    private boolean stopping;

    /** Each list of arguments is the command line of one proxy. */
    ProxySupervisor(List<List<String>> arguments, CommandConsole console) {
        this.arguments = arguments;
        this.console = console;
    }

    /** Returns the exit status, once every proxy has ended for good. */
    int run() {
        Runtime.getRuntime().addShutdownHook(new Thread(this::stop));
        List<ChildJvm> first = IntStream.range(0, arguments.size())
                .boxed()
                .flatMap(proxy -> start(proxy).stream())
                .toList();
        CompletableFuture<Object> firstExitStatus =
                CompletableFuture.anyOf(first.stream().map(ChildJvm::whenEnded).toArray(CompletableFuture<?>[]::new));
        CompletableFuture<Void> allReady = CompletableFuture.allOf(
                first.stream().map(ProxySupervisor::whenReady).toArray(CompletableFuture<?>[]::new));
        CompletableFuture.anyOf(firstExitStatus, allReady).join();
        if (!allReady.isDone()) {
            // The proxy that failed has printed the reason itself.
            stop();
            return firstExitStatus.join().equals(Matinee.BAD_INPUT) ? Matinee.BAD_INPUT : Matinee.UNFINISHED;
        }
        for (int proxy = 0; proxy < first.size(); proxy++) {
            supervise(proxy, first.get(proxy), FIRST_WAIT_SECONDS);
        }
        stopped.join();
        return 0;
    }

    private synchronized Optional<ChildJvm> start(int proxy) {
        if (stopping) {
            return Optional.empty();
        }
        ChildJvm child = JvmLauncher.forProxy(Matinee.class.getName(), arguments.get(proxy))
                .startChildSharingErrors(List.of(ProxyRunner.SERVING));
        children.put(proxy, child);
        return Optional.of(child);
    }

    private static CompletableFuture<String> whenReady(ChildJvm child) {
        return child.whenAnnounced(ProxyRunner.SERVING);
    }

    /** Prints the child's address when it is ready, and has it replaced when it ends. */
    private void supervise(int proxy, ChildJvm child, long waitSeconds) {
        long startedNanos = System.nanoTime();
        FutureCallbacks.then(
                whenReady(child),
                Runnable::run,
                line -> console.out().println(ProxyRunner.SERVING + line),
                failure -> {});
        FutureCallbacks.then(
                child.whenEnded(),
                Runnable::run,
                status -> restartLater(
                        proxy,
                        "has ended with status " + status,
                        System.nanoTime() - startedNanos > STEADY_NANOS ? FIRST_WAIT_SECONDS : waitSeconds),
                failure -> {});
    }

    private synchronized void restartLater(int proxy, String cause, long waitSeconds) {
        if (!stopping) {
            console.note("proxy-" + (proxy + 1) + " " + cause + ", and is started again in " + waitSeconds + " s");
            CompletableFuture.delayedExecutor(waitSeconds, TimeUnit.SECONDS)
                    .execute(() -> restart(proxy, Math.min(LONGEST_WAIT_SECONDS, 2 * waitSeconds)));
        }
    }

    private void restart(int proxy, long nextWaitSeconds) {
        try {
            start(proxy).ifPresent(child -> supervise(proxy, child, nextWaitSeconds));
        } catch (RunFailedException e) {
            restartLater(proxy, "has failed (" + e.getMessage() + ")", nextWaitSeconds);
        }
    }

    private void stop() {
        List<ChildJvm> running;
        synchronized (this) {
            stopping = true;
            running = List.copyOf(children.values());
        }
        running.forEach(ChildJvm::terminate);
        running.forEach(child -> child.whenEnded().join());
        stopped.complete(null);
    }
}
