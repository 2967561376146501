package dev.matinee.node.host;

import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;
import dev.matinee.node.transport.Endpoint;
import dev.matinee.protocol.runtime.ServableDeployment;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.ServerId;
import java.util.List;

/**
 * The fixed set of proxies that cooperate in {@code matinee serve}, and which of them this process is. A proxy's index
 * in the list of addresses is also the index of its server in the deployment.
 *
 * @param endpoint where this proxy listens for its peers' messages
 * @param addresses the host and port of every proxy, this one included, in the same order on all proxies
 * @param self this proxy's index in {@code addresses}
 * @param fingerprint a summary of the settings that all proxies must share; a peer with a different one is ignored
 */
public record ProxyTopology(
        Settings settings,
        Deployment deployment,
        Endpoint endpoint,
        List<String> addresses,
        int self,
        String fingerprint) {
    /** Returns the index of the proxy that hosts a server. The first hosts any extra server, such as CRISP's mapper. */
    int proxyOf(ServerId server) {
        return server.index() < addresses.size() ? server.index() : 0;
    }

    public long capacityBytes() {
        return settings.get("servers.capacity").as(Unit.BYTES);
    }

    /** Returns every server but this proxy. */
    public List<ServerId> otherServers() {
        return deployment.servers().stream()
                .filter(server -> server.index() != self)
                .toList();
    }

    /** Returns whether each slice has one owner, to which the other proxies redirect their clients. */
    public boolean hasOwners() {
        return ((ServableDeployment) deployment).hasOwners();
    }

    String pekkoAddressOf(int proxy) {
        return Endpoint.addressOf(addresses.get(proxy));
    }

    List<ServerId> serversAt(int proxy) {
        return deployment.servers().stream()
                .filter(server -> proxyOf(server) == proxy)
                .toList();
    }
}
