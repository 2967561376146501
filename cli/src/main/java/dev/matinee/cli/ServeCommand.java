package dev.matinee.cli;

import dev.matinee.core.settings.Settings;
import dev.matinee.harness.faults.JvmAssignment;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.node.transport.Endpoint;
import dev.matinee.proxy.server.ProxyRunner;
import dev.matinee.proxy.server.ServeOptions;
import dev.matinee.proxy.server.ServingProxy;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * {@code matinee serve}: caches real video from an HTTP origin. A single proxy runs in this JVM. With {@code --jvms N},
 * each proxy runs as {@code matinee node} in a child JVM, and they cooperate over loopback.
 */
@Command(
        name = "serve",
        description = "Cache real video: start cooperating proxies in front of an HTTP origin.",
        footerHeading = "%nExample:%n",
        footer = {
            "  matinee serve --origin http://localhost:8000 --port 8080 --cache-dir cache --capacity 10GB --jvms 3",
            "  matinee serve --config conf/serve.conf"
        })
final class ServeCommand implements Callable<Integer> {
    @Mixin
    private ProxyOptions proxyOptions = new ProxyOptions();

    @Option(
            names = "--port",
            paramLabel = "P",
            description = "The proxies listen on P, P+1 and so on (default: 8080; 0 picks free ones).")
    private @Nullable String port;

    @Option(
            names = "--jvms",
            paramLabel = "N",
            description = "How many proxies, each a JVM with its own disk cache (default: 1).")
    private @Nullable String jvms;

    @Option(
            names = "--metrics-port",
            paramLabel = "M",
            description =
                    "Serve the watch page, /metrics, /health and purges on M, M+1 and so on (default: free ones).")
    private @Nullable String metricsPort;

    @Option(
            names = "--peer-port",
            paramLabel = "Q",
            description = "Exchange messages on Q, Q+1 and so on (default: free ones).")
    private @Nullable String peerPort;

    @Mixin
    private CommandConsole console = new CommandConsole();

    @Override
    public Integer call() throws IOException {
        Settings settings = readSettings();
        int count = settings.get("serve.jvms").asInt(1, JvmAssignment.MAX_JVMS);
        ProxyPorts ports = ProxyPorts.read(settings, count);
        ServeOptions first = ProxyOptions.toServeOptions(
                settings,
                1,
                InetSocketAddress.createUnresolved(Endpoint.LOOPBACK, ports.firstForMetrics()),
                Endpoint.loopback(),
                List.of());
        // Check the settings here, so that an error is printed once and not by every child.
        first.topology();
        ProxyOptions.warnOfUncheckedSignatures(first, console);
        if (count == 1) {
            return ProxyRunner.serve(new ServingProxy(first), false, console.out());
        }
        List<String> shared = ProxyOptions.argumentsFor(settings);
        List<List<String>> commands = ports.argumentsOfEachChild().stream()
                .map(own -> Stream.concat(own.stream(), shared.stream()).toList())
                .toList();
        return new ProxySupervisor(commands, console).run();
    }

    private Settings readSettings() {
        ScenarioSource source = ProxyOptions.withOption(proxyOptions.source(), "--port", port);
        source = ProxyOptions.withOption(source, "--jvms", jvms);
        source = ProxyOptions.withOption(source, "--metrics-port", metricsPort);
        return ProxyOptions.withOption(source, "--peer-port", peerPort).resolve();
    }
}
