package dev.matinee.proxy.server;

import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.topology.SiteMap;
import dev.matinee.node.host.ProxyTopology;
import dev.matinee.node.transport.Endpoint;
import dev.matinee.protocol.ProtocolRegistry;
import dev.matinee.protocol.runtime.ServableDeployment;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Network;
import dev.matinee.proxy.cache.SliceLayout;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The configuration of one {@link ServingProxy}.
 *
 * @param settings all settings, including {@code servers.capacity} and the {@code serve} keys
 * @param origin the origin's URL, which may have a base path
 * @param folder the folder of the disk cache
 * @param clients the address at which clients are served
 * @param metrics the address of the {@code /metrics} and {@code /health} pages
 * @param endpoint the address at which this proxy exchanges messages with its peers, and its TLS stores
 * @param peers every proxy's host and port, in any order, with or without this proxy's own
 */
public record ServeOptions(
        Settings settings,
        String origin,
        Path folder,
        InetSocketAddress clients,
        InetSocketAddress metrics,
        Endpoint endpoint,
        List<String> peers,
        Optional<Path> accessLog) {

    /**
     * Validates the options without opening any port or the cache folder, and returns this proxy's place among its
     * peers.
     */
    public ProxyTopology topology() {
        String own = endpoint.host() + ":" + endpoint.port();
        peers.forEach(Endpoint::addressOf);
        List<String> addresses = Stream.concat(peers.stream(), Stream.of(own))
                .distinct()
                .sorted()
                .toList();
        // A real proxy describes each slice to its store by the space on the disk, so the overhead is already counted.
        Settings live = forServing(Network.withoutDelay(settings).with("servers.count", addresses.size()))
                .with(ServableDeployment.DISK_OVERHEAD_KEY, false);
        Deployment deployment = deploy(live);
        String sharedConfiguration = String.join(
                " ",
                ServeSettings.read(live, origin).keyDescription(),
                live.get("directory.lookup").asText(),
                addresses.toString());
        return new ProxyTopology(live, deployment, endpoint, addresses, addresses.indexOf(own), sharedConfiguration);
    }

    /** Validates the {@code serve} keys of settings whose origin is not known yet. */
    public static void checkServeKeys(Settings settings) {
        ServeSettings.read(settings, "http://localhost");
    }

    /** Returns whether the cache leaves any query parameter out of its keys, and so checks no signature. */
    public boolean ignoresAnyParameter() {
        return ServeSettings.read(settings, origin).rules().ignoresAnyParameter();
    }

    /** Validates the {@code serve} keys, and returns how the proxy cuts the origin's responses into slices. */
    public SliceLayout sliceLayout() {
        return ServeSettings.read(settings, origin).sliceLayout();
    }

    /** Returns the settings as the proxies' state machines get them, and rejects those that cannot serve. */
    public static Settings forServing(Settings settings) {
        if (!settings.get(SiteMap.KEY).is("none")) {
            throw settings.get(SiteMap.KEY).invalid("a map is for simulations. Real proxies use the real network.");
        }
        if (!(deploy(settings.with("network.transfers", "timed")) instanceof ServableDeployment servable)) {
            throw settings.get("protocol").invalid("only the directory protocol serves real video");
        }
        return servable.forServing(settings);
    }

    private static Deployment deploy(Settings settings) {
        return ProtocolRegistry.read(settings).deploy(settings, RandomStreams.read(settings));
    }
}
