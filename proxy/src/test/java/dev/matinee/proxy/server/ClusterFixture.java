package dev.matinee.proxy.server;

import dev.matinee.node.transport.Endpoint;
import dev.matinee.node.transport.FreePorts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A fake origin, and two proxies in this JVM that are each other's peers. */
abstract class ClusterFixture extends ProxyFixture {
    /** A lookup or a fetch that timed out on a busy machine would rightly go to the origin. */
    static final String LONG_TIMEOUTS = "network.timeout = 10s, directory.icp-timeout = 30s, serve.peer-timeout = 30s";

    /** Ports that are in every list of peers, although no proxy is there. */
    final List<Integer> wrongPorts = new ArrayList<>();

    private final List<Integer> ports = FreePorts.find(2);

    List<ServingProxy> cluster(String originUrl, Optional<Endpoint.Tls> tls, String... changes) throws IOException {
        List<ServingProxy> proxies = List.of(member(1, originUrl, tls, changes), member(2, originUrl, tls, changes));
        proxies.forEach(proxy -> eventually(() -> HttpTestClient.metric(proxy.metricsUrl(), "matinee_peers_up") == 1));
        return proxies;
    }

    /** Starts the first or the second proxy, with whatever its disk holds. */
    ServingProxy member(int number, String originUrl, Optional<Endpoint.Tls> tls, String... changes)
            throws IOException {
        List<String> peers = Stream.concat(ports.stream(), wrongPorts.stream())
                .map(port -> Endpoint.LOOPBACK + ":" + port)
                .toList();
        return start(
                originUrl, number, new Endpoint(Endpoint.LOOPBACK, ports.get(number - 1), tls, false), peers, changes);
    }
}
