package dev.matinee.cli;

import dev.matinee.core.settings.Setting;
import dev.matinee.harness.faults.JvmAssignment;
import dev.matinee.node.transport.Endpoint;
import dev.matinee.node.transport.FreePorts;
import dev.matinee.proxy.server.ProxyRunner;
import dev.matinee.proxy.server.ServeOptions;
import dev.matinee.proxy.server.ServingProxy;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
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
        footer =
                "  matinee serve --origin http://localhost:8000 --port 8080 --cache-dir cache --capacity 10GB --jvms 3")
final class ServeCommand implements Callable<Integer> {
    @Mixin
    private ProxyOptions proxyOptions = new ProxyOptions();

    @Option(
            names = "--port",
            paramLabel = "P",
            description = "The proxies listen on P, P+1 and so on (default: 8080; 0 picks free ones).")
    private int port = 8080;

    @Option(
            names = "--jvms",
            paramLabel = "N",
            description = "How many proxies, each a JVM with its own disk cache (default: 1).")
    private String jvms = "1";

    @Option(
            names = "--metrics-port",
            paramLabel = "M",
            description = "Serve /metrics and /health on M, M+1 and so on (default: free ones).")
    private int metricsPort;

    @Mixin
    private CommandConsole console = new CommandConsole();

    @Override
    public Integer call() throws IOException {
        int count = Setting.ofOption("--jvms", jvms).asInt(1, JvmAssignment.MAX_JVMS);
        Setting.ofOption("--port", "" + port).asInt(0, 65_536 - count);
        Setting.ofOption("--metrics-port", "" + metricsPort).asInt(0, 65_536 - count);
        ServeOptions first = proxyOptions.toServeOptions(
                1,
                port,
                InetSocketAddress.createUnresolved(Endpoint.LOOPBACK, metricsPort),
                Endpoint.loopback(),
                List.of());
        if (count == 1) {
            return ProxyRunner.serve(new ServingProxy(first), false, console.out());
        }
        // Check the settings here, so that an error is printed once and not by every child.
        first.topology();
        List<Integer> ports = FreePorts.find(count);
        String peers = ports.stream()
                .map(peerPort -> Endpoint.LOOPBACK + ":" + peerPort)
                .collect(Collectors.joining(","));
        List<List<String>> commands = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            List<String> arguments = new ArrayList<>(
                    List.of("node", "--child=" + (i + 1), "--port=" + ports.get(i), "--peers=" + peers));
            arguments.addAll(List.of(
                    "--serve-port=" + (port == 0 ? 0 : port + i),
                    "--http-port=" + (metricsPort == 0 ? 0 : metricsPort + i)));
            arguments.addAll(proxyOptions.arguments());
            commands.add(arguments);
        }
        return new ProxyProcesses(commands, console).run();
    }
}
