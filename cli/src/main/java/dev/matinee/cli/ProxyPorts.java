package dev.matinee.cli;

import dev.matinee.core.settings.Settings;
import dev.matinee.node.transport.Endpoint;
import dev.matinee.node.transport.FreePorts;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The ports of the proxies that {@code matinee serve} starts. Each value is the first of a run of ports, one for each
 * proxy, or zero for free ones.
 */
record ProxyPorts(int count, int firstForClients, int firstForMetrics, int firstForMessages, int firstForSlices) {
    private static final List<String> KEYS =
            List.of("serve.port", "serve.metrics-port", "serve.peer-port", "serve.slice-port");

    static ProxyPorts read(Settings settings, int count) {
        List<Integer> firsts = KEYS.stream()
                .map(key -> settings.get(key).asInt(0, 65_536 - count))
                .toList();
        for (int later = 1; later < firsts.size(); later++) {
            int first = firsts.get(later);
            if (first != 0
                    && firsts.subList(0, later).stream()
                            .anyMatch(other -> other != 0 && Math.abs(other - first) < count)) {
                throw settings.get(KEYS.get(later))
                        .invalid(
                                "overlaps other ports. Each of the " + count + " proxies takes one port of each kind.");
            }
        }
        return new ProxyPorts(count, firsts.get(0), firsts.get(1), firsts.get(2), firsts.get(3));
    }

    /**
     * Returns each child's own arguments. Free ports are chosen here, so that a proxy has the same ones after a
     * restart.
     */
    List<List<String>> argumentsOfEachChild() {
        List<Integer> firsts = List.of(firstForClients, firstForMetrics, firstForMessages, firstForSlices);
        Iterator<Integer> free = FreePorts.find(2 * firsts.size() * count).stream()
                .filter(port -> firsts.stream().noneMatch(first -> first != 0 && port >= first && port < first + count))
                .iterator();
        List<List<Integer>> byKind = firsts.stream()
                .map(first -> IntStream.range(0, count)
                        .mapToObj(proxy -> first == 0 ? free.next() : Integer.valueOf(first + proxy))
                        .toList())
                .toList();
        String peers = byKind.get(2).stream()
                .map(port -> Endpoint.LOOPBACK + ":" + port)
                .collect(Collectors.joining(","));
        return IntStream.range(0, count)
                .mapToObj(proxy -> List.of(
                        "node",
                        "--child=" + (proxy + 1),
                        "--serve-port=" + byKind.get(0).get(proxy),
                        "--http-port=" + byKind.get(1).get(proxy),
                        "--port=" + byKind.get(2).get(proxy),
                        "--slice-port=" + byKind.get(3).get(proxy),
                        "--peers=" + peers))
                .toList();
    }
}
