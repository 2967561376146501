package dev.matinee.cli;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.BadInputException;
import dev.matinee.core.RunFailedException;
import dev.matinee.core.settings.Setting;
import dev.matinee.harness.engine.DaemonThreads;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.node.host.ClusterNode;
import dev.matinee.node.process.ParentPipe;
import dev.matinee.node.status.StatusServer;
import dev.matinee.node.transport.Endpoint;
import dev.matinee.proxy.server.ProxyRunner;
import dev.matinee.proxy.server.ServeOptions;
import dev.matinee.proxy.server.ServingProxy;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/**
 * {@code matinee node}: runs one JVM in the foreground. By default it is a cluster node, which hosts the servers of
 * live runs. Given {@code --origin} and the other options of a proxy, it is instead one proxy that serves real video.
 */
@Command(
        name = "node",
        description = "Run one JVM of a cluster. With --origin, it is a proxy that serves real video.",
        footerHeading = "%nExample:%n",
        footer = {
            "  matinee node --port 7355 --http-port 7356",
            "  matinee node --port 7365 --http-port 7366 --seed 127.0.0.1:7355",
            "  matinee node --origin http://localhost:8000 --cache-dir cache --capacity 10GB \\",
            "    --port 7355 --peers 127.0.0.1:7355,127.0.0.1:7365"
        })
final class NodeCommand implements Callable<Integer> {
    private static final int MAX_EXPECTED_JVMS = 1_000;

    @Mixin
    private CommandConsole console = new CommandConsole();

    @Spec
    private @Nullable CommandSpec command;

    @Option(names = "--port", paramLabel = "P", description = "For the cluster (default: 7355; 0 picks a free one).")
    private int port = 7355;

    @Option(
            names = "--seed",
            split = ",",
            paramLabel = "HOST:PORT",
            description = "Nodes to join through. With none, found a cluster.")
    private List<String> seeds = new ArrayList<>();

    @Option(names = "--http-port", paramLabel = "P", description = "For /health, /status and /metrics (default: 7356).")
    private int httpPort = 7356;

    @Option(
            names = "--http-host",
            paramLabel = "HOST",
            description = "These pages have no TLS, so all but loopback need --insecure.")
    private String httpHost = Endpoint.LOOPBACK;

    @Option(
            names = "--jvms",
            paramLabel = "N",
            description =
                    "How many nodes the cluster will have (default: 3). A larger one waits longer to expel a node.")
    private String jvms = "3";

    @Mixin
    private EndpointOptions endpointOptions = new EndpointOptions();

    @Mixin
    private ProxyOptions proxyOptions = new ProxyOptions();

    @Option(names = "--serve-port", paramLabel = "P", description = "With --origin, for clients (default: 8080).")
    private @Nullable String servePort;

    @Option(
            names = "--peers",
            split = ",",
            paramLabel = "HOST:PORT",
            description = "With --origin, the --host and --port of every proxy.")
    private List<String> peers = new ArrayList<>();

    /** This proxy's number, from 1, if {@code matinee serve} started it as a child. It is zero if a user started it. */
    @Option(names = "--child", hidden = true)
    private int childNumber;

    private int serve(Endpoint endpoint, Endpoint pages) throws IOException {
        if (!seeds.isEmpty() || (port == 0 && !peers.isEmpty())) {
            throw new BadInputException(
                    "with --origin, give a fixed --port, and every proxy in --peers and not in --seed");
        }
        if (isGiven("--jvms")) {
            throw new BadInputException("--jvms is only for a node of a cluster. A proxy takes --peers.");
        }
        if (childNumber > 0) {
            DaemonThreads.named("parent")
                    .newThread(() -> ParentPipe.readUntilParentEnds(line -> {}, Matinee.UNFINISHED))
                    .start();
        }
        InetSocketAddress metrics = InetSocketAddress.createUnresolved(pages.host(), pages.port());
        ScenarioSource source = servePort == null
                ? proxyOptions.source()
                : proxyOptions.source().with("--serve-port", "serve.port", servePort);
        ServeOptions options =
                ProxyOptions.toServeOptions(source.resolve(), Math.max(1, childNumber), metrics, endpoint, peers);
        if (childNumber == 0) {
            ProxyOptions.warnOfUncheckedSignatures(options, console);
        }
        return ProxyRunner.serve(
                new ServingProxy(options),
                childNumber > 0,
                requireNonNull(command).commandLine().getOut());
    }

    @Override
    public Integer call() throws IOException {
        Endpoint endpoint = endpointOptions.toEndpoint(port);
        if (!Endpoint.isLoopback(httpHost) && !endpoint.insecure()) {
            throw new BadInputException(
                    "--http-host: the status pages have no TLS, so " + httpHost + " needs --insecure");
        }
        Endpoint pages = new Endpoint(httpHost, httpPort, Optional.empty(), endpoint.insecure());
        if (proxyOptions.isAnyGiven() || !peers.isEmpty()) {
            return serve(endpoint, pages);
        }
        List<String> addresses = seeds.stream().map(Endpoint::addressOf).toList();
        if (isGiven("--listen") || isGiven("--serve-port")) {
            console.note("--listen and --serve-port are ignored, since a node without --origin serves no video");
        }
        ClusterNode node =
                new ClusterNode(endpoint, Setting.ofOption("--jvms", jvms).asInt(1, MAX_EXPECTED_JVMS));
        String url = StatusServer.start(node, pages.host(), pages.port());
        node.drainWhenJvmIsToldToEnd();
        node.join(addresses.isEmpty() ? List.of(node.address()) : addresses);
        PrintWriter out = console.out();
        out.println(ClusterNode.LISTENING + node.address());
        out.println(StatusServer.SERVING + url);
        if (node.whenEnded().toCompletableFuture().join()) {
            return 0;
        }
        throw new RunFailedException("the cluster has given this node up. Start it again to join as a new one.");
    }

    private boolean isGiven(String option) {
        return requireNonNull(command).commandLine().getParseResult().hasMatchedOption(option);
    }
}
