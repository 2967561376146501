package dev.matinee.cli;

import dev.matinee.node.process.ChildJvm;
import dev.matinee.node.process.JvmLauncher;
import dev.matinee.proxy.server.ProxyRunner;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;

/**
 * Runs the proxies of {@code matinee serve --jvms N}, each in a child JVM. They end with this process, however it ends.
 * If one cannot start, all are stopped. If one dies later, the others go on.
 */
final class ProxyProcesses {
    private final List<ChildJvm> children = new CopyOnWriteArrayList<>();
    private final List<List<String>> arguments;
    private final CommandConsole console;
    private volatile boolean stopping;

    /** Each list of arguments is the command line of one proxy. */
    ProxyProcesses(List<List<String>> arguments, CommandConsole console) {
        this.arguments = arguments;
        this.console = console;
    }

    /** Returns the exit status, once every proxy has ended. */
    int run() {
        Runtime.getRuntime().addShutdownHook(new Thread(this::stop));
        for (List<String> commandLine : arguments) {
            children.add(JvmLauncher.forProxy(Matinee.class.getName(), commandLine)
                    .startChildSharingErrors(List.of(ProxyRunner.SERVING)));
        }
        CompletableFuture<Object> firstExitStatus = CompletableFuture.anyOf(ofEachChild(ChildJvm::whenEnded));
        CompletableFuture<Void> allReady = CompletableFuture.allOf(ofEachChild(ProxyProcesses::whenReady));
        CompletableFuture.anyOf(firstExitStatus, allReady).join();
        if (firstExitStatus.isDone()) {
            // The proxy that failed has printed the reason itself.
            stop();
            return firstExitStatus.join().equals(Matinee.BAD_INPUT) ? Matinee.BAD_INPUT : Matinee.UNFINISHED;
        }
        children.forEach(child ->
                console.out().println(ProxyRunner.SERVING + whenReady(child).join()));
        CompletableFuture.allOf(ofEachChild(child -> child.whenEnded().thenAccept(status -> noteEnd(child, status))))
                .join();
        return stopping ? 0 : Matinee.UNFINISHED;
    }

    private CompletableFuture<?>[] ofEachChild(Function<ChildJvm, CompletableFuture<?>> event) {
        return children.stream().map(event).toArray(CompletableFuture<?>[]::new);
    }

    private static CompletableFuture<String> whenReady(ChildJvm child) {
        return child.whenAnnounced(ProxyRunner.SERVING);
    }

    private void noteEnd(ChildJvm child, int status) {
        if (!stopping) {
            console.note("the proxy with pid " + child.pid() + " has ended, with status " + status);
        }
    }

    private void stop() {
        stopping = true;
        children.forEach(ChildJvm::terminate);
        children.forEach(child -> child.whenEnded().join());
    }
}
