package dev.matinee.harness.serve;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.RunFailedException;
import dev.matinee.node.process.ChildJvm;
import dev.matinee.node.process.JvmLauncher;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.proxy.server.ProxyRunner;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * The processes of one run's proxies. {@link #close} ends them all and deletes their files, and also runs if this JVM
 * is told to end. Only that method may be called from another thread than the driver's.
 */
final class ProxyGroup implements AutoCloseable {
    private final ProxyPlan plan;
    private final WallClockLoop loop;
    private final ProxyReportReader reports;
    private final Deployment deployment;
    private final Thread shutdownHook = new Thread(this::endAll, "end-proxies");

    /** The latest process of each proxy, which may have ended. */
    private final Map<ServerId, ChildJvm> processes = new ConcurrentHashMap<>();

    /** For each proxy that the script has not ended, a token that stands for its present process. */
    private final Map<ServerId, Object> incarnations = new HashMap<>();

    private volatile boolean closed;

    ProxyGroup(ProxyPlan plan, Deployment deployment, WallClockLoop loop, ProxyReportReader reports) {
        this.plan = plan;
        this.deployment = deployment;
        this.loop = loop;
        this.reports = reports;
        Runtime.getRuntime().addShutdownHook(shutdownHook);
    }

    /** Starts a proxy with whatever its disk holds, and returns its process id. */
    synchronized long start(ServerId proxy) {
        if (closed) {
            throw new RunFailedException("the run has been stopped");
        }
        Object incarnation = new Object();
        incarnations.put(proxy, incarnation);
        List<String> arguments = Stream.concat(Stream.of(String.valueOf(proxy.index())), plan.arguments().stream())
                .toList();
        ChildJvm process = JvmLauncher.forNode(ChildProxy.class.getName(), arguments)
                .startChild(List.of(ProxyRunner.SERVING), line -> takeReport(proxy, incarnation, line));
        processes.put(proxy, process);
        return process.pid();
    }

    private boolean takeReport(ServerId proxy, Object incarnation, String line) {
        boolean isReport = line.startsWith(ProxyReportWriter.PREFIX);
        if (isReport) {
            loop.post(() -> reports.read(proxy, line, incarnation.equals(incarnations.get(proxy))));
        }
        return isReport;
    }

    /** Returns whether every proxy has opened its ports and has heard from all its peers. */
    boolean areAllServing() {
        return processes.values().stream()
                .allMatch(process -> process.announced(ProxyRunner.SERVING).isPresent());
    }

    /** Fails the run if a proxy has ended that the script has not ended, since no figure would allow for that. */
    void requireNoneLost() {
        for (ServerId proxy : incarnations.keySet()) {
            ChildJvm process = processOf(proxy);
            if (process.exitStatus().isPresent() && !closed) {
                throw new RunFailedException(deployment.nameOf(proxy) + " has ended by itself, with status "
                        + process.exitStatus().getAsInt() + process.lastOutput());
            }
        }
    }

    private ChildJvm processOf(ServerId proxy) {
        return requireNonNull(processes.get(proxy));
    }

    /** Sends SIGKILL, unless the process has ended, and waits until it has. */
    void kill(ServerId proxy) {
        incarnations.remove(proxy);
        processOf(proxy).kill().join();
    }

    /** Sends SIGTERM, on which a proxy finishes its responses and ends. */
    void drain(ServerId proxy) {
        incarnations.remove(proxy);
        processOf(proxy).terminate();
    }

    void pause(ServerId proxy) {
        processOf(proxy).pause();
    }

    void resume(ServerId proxy) {
        processOf(proxy).resume();
    }

    private synchronized void endAll() {
        closed = true;
        processes.values().stream().map(ChildJvm::kill).toList().forEach(CompletableFuture::join);
        plan.folder().delete();
    }

    @Override
    public void close() {
        endAll();
        try {
            Runtime.getRuntime().removeShutdownHook(shutdownHook);
        } catch (IllegalStateException shuttingDown) {
            // The hook has run or is running, and has nothing left to do.
        }
    }
}
