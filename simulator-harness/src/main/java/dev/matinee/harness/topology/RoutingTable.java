package dev.matinee.harness.topology;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.topology.ShortestPaths;
import dev.matinee.core.topology.SiteMap;
import dev.matinee.protocol.server.ServerId;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds the ways through the network of one run. On a map, traffic takes the path of least latency among the links that
 * are not cut. Without a map, any two servers are {@code network.latency} apart.
 */
public final class RoutingTable {
    private record Ends(TransferEnd from, TransferEnd to) {}

    private final LinkLayout layout;
    private final @Nullable SiteMap map;
    private final long latencyMicros;
    private final Map<Ends, LinkPath> knownPaths = new HashMap<>();
    private Set<Integer> cutLinks = Set.of();
    /** Null if there is no map. */
    private @Nullable ShortestPaths paths;

    public RoutingTable(LinkLayout layout, long latencyMicros) {
        this.layout = layout;
        this.map = layout.map().orElse(null);
        this.latencyMicros = latencyMicros;
        this.paths = map == null ? null : layout.intactPaths();
    }

    /** Sets which of the map's links are cut, by their indexes. */
    public void setCutLinks(Set<Integer> links) {
        if (map != null && !links.equals(cutLinks)) {
            cutLinks = Set.copyOf(links);
            paths = links.isEmpty() ? layout.intactPaths() : new ShortestPaths(map, cutLinks);
            knownPaths.clear();
        }
    }

    public boolean hasMap() {
        return map != null;
    }

    /** Returns the latency between the two sites of the map that are furthest apart at present. */
    public long longestMicros() {
        return Math.max(
                requireNonNull(paths).longestMicros(), layout.intactPaths().longestMicros());
    }

    /** Returns whether cut links leave no path between the two servers. */
    public boolean separates(ServerId from, ServerId to) {
        return map != null
                && requireNonNull(paths).latencyMicros(map.siteOf(from.index()), map.siteOf(to.index()))
                        == ShortestPaths.NO_PATH;
    }

    /** Returns how long a message takes from one server to another. */
    public long serverLatencyMicros(ServerId from, ServerId to) {
        return map == null ? latencyMicros : siteLatencyMicros(map.siteOf(from.index()), map.siteOf(to.index()));
    }

    /** Returns how long a message takes between a server and a client at the site of {@code home}. */
    public long clientLatencyMicros(ServerId home, ServerId server) {
        return latencyMicros + (map == null ? 0 : serverLatencyMicros(home, server));
    }

    private long siteLatencyMicros(int from, int to) {
        return pathsBetween(from, to).latencyMicros(from, to);
    }

    /** Returns the present paths or, if they do not join these sites, those of the map with no link cut. */
    private ShortestPaths pathsBetween(int from, int to) {
        return requireNonNull(paths).latencyMicros(from, to) == ShortestPaths.NO_PATH ? layout.intactPaths() : paths;
    }

    public LinkPath pathOf(TransferEnd from, TransferEnd to) {
        return knownPaths.computeIfAbsent(new Ends(from, to), ends -> findPath(from, to));
    }

    private LinkPath findPath(TransferEnd from, TransferEnd to) {
        IntList links = new IntArrayList();
        links.add(from.isOrigin() ? LinkLayout.ORIGIN_LINK : LinkLayout.cardOut(from.server()));
        if (to.isServer()) {
            links.add(LinkLayout.cardIn(to.server()));
        }
        boolean crossesCluster = from.isServer() && from.server() != to.server();
        long distanceMicros = crossesCluster ? latencyMicros : 0;
        boolean open = true;
        if (map != null) {
            int fromSite = from.isOrigin() ? map.originSite() : map.siteOf(from.server());
            int toSite = map.siteOf(to.server());
            addMapLinks(map, fromSite, toSite, links);
            distanceMicros = siteLatencyMicros(fromSite, toSite);
            open = requireNonNull(paths).latencyMicros(fromSite, toSite) != ShortestPaths.NO_PATH;
        }
        IntList limited =
                IntArrayList.toList(links.intStream().filter(link -> layout.capacityOf(link) != LinkLayout.UNLIMITED));
        return new LinkPath(links, limited, distanceMicros, crossesCluster, open);
    }

    private void addMapLinks(SiteMap sites, int fromSite, int toSite, IntList links) {
        int site = fromSite;
        for (int index : pathsBetween(fromSite, toSite).linksBetween(fromSite, toSite)) {
            SiteMap.Link link = sites.links().get(index);
            links.add(layout.mapLink(index, link.to() == site));
            site = link.to() == site ? link.from() : link.to();
        }
    }
}
