package dev.matinee.cli;

import dev.matinee.proxy.server.HttpTestClient;
import dev.matinee.proxy.server.ProxyRunner;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/** {@code matinee serve} from the runnable jar, with slices so small that a short film has many. */
final class ServeProcess implements AutoCloseable {
    private static final Pattern READY = Pattern.compile("serving (\\S+) \\(pid (\\d+), metrics at (\\S+)\\)");

    private final ChildProcess parent;
    private final int jvms;

    /** One of the proxies, as it announced itself. */
    record Proxy(String url, ProcessHandle process, String metricsUrl) {
        double metric(String name) {
            return HttpTestClient.metric(metricsUrl, name);
        }
    }

    ServeProcess(String origin, Path cache, int jvms, String... options) throws IOException {
        ProcessBuilder command = ChildProcess.jar(
                "serve",
                "--origin=" + origin,
                "--port=0",
                "--cache-dir=" + cache,
                "--capacity=200MB",
                "--jvms=" + jvms,
                "--set=serve={slice=16KiB, stop-timeout=1s}");
        command.command().addAll(List.of(options));
        command.environment().put("MATINEE_NODE_OPTS", "-XX:TieredStopAtLevel=1");
        this.parent = new ChildProcess(command);
        this.jvms = jvms;
    }

    /** Waits until every proxy is ready, and returns them in the order of their numbers. */
    List<Proxy> awaitProxies() {
        return parent.awaitLines(ProxyRunner.SERVING, jvms).stream()
                .flatMap(line -> READY.matcher(line).results())
                .map(parts -> new Proxy(
                        parts.group(1),
                        ProcessHandle.of(Long.parseLong(parts.group(2))).orElseThrow(),
                        parts.group(3)))
                .toList();
    }

    /** Returns the process of the command itself, which starts the proxies if there are several. */
    ChildProcess parent() {
        return parent;
    }

    @Override
    public void close() throws IOException {
        parent.close();
    }
}
