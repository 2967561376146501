package dev.matinee.harness.serve;

import dev.matinee.core.settings.Settings;
import dev.matinee.harness.faults.JvmAssignment;
import dev.matinee.node.transport.Endpoint;
import dev.matinee.node.transport.FreePorts;
import dev.matinee.protocol.server.Roster;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.proxy.server.ServeOptions;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Where the proxies of one run listen and keep their files. The driver and every proxy have the same plan, so a proxy
 * that restarts comes back at the same addresses.
 *
 * @param ports three for each proxy, in ascending order: for its peers, its clients and its status pages
 */
record ProxyPlan(RunFolder folder, String originUrl, List<Integer> ports) {
    private static final int PORTS_PER_PROXY = 3;

    static ProxyPlan onFreePorts(RunFolder folder, String originUrl, int proxies) {
        return new ProxyPlan(folder, originUrl, FreePorts.find(PORTS_PER_PROXY * proxies));
    }

    /** Returns the plan that {@link #arguments} has written. */
    static ProxyPlan parse(List<String> arguments) {
        return new ProxyPlan(
                new RunFolder(Path.of(arguments.get(0))),
                arguments.get(1),
                arguments.stream().skip(2).map(Integer::valueOf).toList());
    }

    List<String> arguments() {
        return Stream.concat(
                        Stream.of(folder.path().toString(), originUrl),
                        ports.stream().map(String::valueOf))
                .toList();
    }

    private int peerPortOf(int proxy) {
        return ports.get(PORTS_PER_PROXY * proxy);
    }

    InetSocketAddress clientAddressOf(ServerId proxy) {
        return InetSocketAddress.createUnresolved(Endpoint.LOOPBACK, ports.get(PORTS_PER_PROXY * proxy.index() + 1));
    }

    InetSocketAddress statusAddressOf(ServerId proxy) {
        return InetSocketAddress.createUnresolved(Endpoint.LOOPBACK, ports.get(PORTS_PER_PROXY * proxy.index() + 2));
    }

    /** Proxies number themselves by their sorted addresses, which the ascending ports make the scenario's order. */
    ServeOptions optionsOf(ServerId proxy, Settings settings) {
        Roster roster = Roster.read(settings, "proxy", JvmAssignment.MAX_JVMS);
        // A proxy sizes its disk by servers.capacity, and must still know the capacities of the others.
        Map<String, Long> capacities = new TreeMap<>();
        IntStream.range(0, roster.size())
                .forEach(i -> capacities.put(
                        roster.names().get(i), roster.capacityBytes().get(i)));
        return new ServeOptions(
                settings.with("servers.capacities", capacities).with("servers.capacity", roster.capacityOf(proxy)),
                originUrl,
                folder.cacheOf(proxy),
                clientAddressOf(proxy),
                statusAddressOf(proxy),
                new Endpoint(Endpoint.LOOPBACK, peerPortOf(proxy.index()), Optional.empty(), false),
                IntStream.range(0, ports.size() / PORTS_PER_PROXY)
                        .mapToObj(peer -> Endpoint.LOOPBACK + ":" + peerPortOf(peer))
                        .toList(),
                Optional.empty());
    }
}
