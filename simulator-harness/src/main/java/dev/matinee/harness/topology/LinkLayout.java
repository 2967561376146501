package dev.matinee.harness.topology;

import dev.matinee.core.settings.Settings;
import dev.matinee.core.topology.ShortestPaths;
import dev.matinee.core.topology.SiteMap;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.transfer.SteadyStreamDeployment;
import dev.matinee.protocol.transfer.TransferSettings;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * The links of a scenario, numbered from 0: the origin's, then each server's card outwards and inwards, and then each
 * link of the map forwards and backwards. Instances are immutable.
 */
public final class LinkLayout {
    public static final int ORIGIN_LINK = 0;
    public static final long UNLIMITED = Long.MAX_VALUE;

    /** Which video the run follows over the links. */
    public enum Traffic {
        /** None, because video is free or the protocol accounts for it in its own way. */
        NONE,
        /** The bytes of each request, in no time. */
        INSTANT_TRANSFERS,
        /** The bytes of each request, as flows that share the links. */
        TIMED_TRANSFERS,
        /** The steady streams that servers send each other. */
        STEADY_STREAMS
    }

    private final Traffic traffic;
    private final List<String> servers;
    private final Optional<SiteMap> map;
    private final Optional<ShortestPaths> intactPaths;
    private final long[] capacities;

    private LinkLayout(Traffic traffic, List<String> servers, Optional<SiteMap> map) {
        this.traffic = traffic;
        this.servers = servers;
        this.map = map;
        this.intactPaths = map.map(sites -> new ShortestPaths(sites, Set.of()));
        this.capacities =
                new long[mapLink(map.map(sites -> sites.links().size()).orElse(0), false)];
        Arrays.fill(capacities, UNLIMITED);
    }

    /** Reads and checks the layout, and notes each bandwidth that is set but can have no effect. */
    public static LinkLayout read(Settings settings, Deployment deployment, Consumer<String> notes) {
        TransferSettings transfers = TransferSettings.read(settings);
        LinkLayout layout =
                new LinkLayout(trafficOf(transfers, deployment), deployment.serverNames(), SiteMap.read(settings));
        layout.map.ifPresent(sites -> layout.requireSound(sites, settings, deployment));
        if (!transfers.hasMap() && !settings.get("network.origin-site").is("auto")) {
            notes.accept("network.origin-site has no effect without a map");
        }
        layout.limit(
                transfers,
                deployment.opensStreams() ? "under this protocol" : "unless network.transfers = timed",
                notes);
        return layout;
    }

    /** Sets the bandwidths that apply to this kind of traffic, and gives the reason why any other has no effect. */
    private void limit(TransferSettings transfers, String reason, Consumer<String> notes) {
        boolean timed = traffic == Traffic.TIMED_TRANSFERS;
        boolean streams = traffic == Traffic.STEADY_STREAMS;
        if (timed) {
            capacities[ORIGIN_LINK] = transfers.originBandwidth().orElse(UNLIMITED);
        } else if (transfers.originBandwidth().isPresent()) {
            notes.accept("network.origin-bandwidth has no effect " + reason);
        }
        if (timed || streams) {
            limitCardsAndMap(transfers);
        } else if (transfers.serverBandwidth().isPresent()) {
            notes.accept("network.server-bandwidth has no effect " + reason);
        }
        if (transfers.linkBandwidth().isPresent() && !(transfers.hasMap() && (timed || streams))) {
            notes.accept("network.link-bandwidth has no effect " + (transfers.hasMap() ? reason : "without a map"));
        }
    }

    private static Traffic trafficOf(TransferSettings transfers, Deployment deployment) {
        if (deployment.opensStreams()) {
            return deployment instanceof SteadyStreamDeployment && transfers.followsStreams()
                    ? Traffic.STEADY_STREAMS
                    : Traffic.NONE;
        }
        if (transfers.timed()) {
            return Traffic.TIMED_TRANSFERS;
        }
        return transfers.hasMap() ? Traffic.INSTANT_TRANSFERS : Traffic.NONE;
    }

    private void requireSound(SiteMap sites, Settings settings, Deployment deployment) {
        int needed = Collections.max(deployment.entrances()).index() + 1;
        if (needed > sites.sites().size()) {
            throw settings.get(settings.get("servers.count").isDefault() ? "protocol" : "servers.count")
                    .invalid("there are " + needed + " servers, each of which needs a site, but the map of "
                            + SiteMap.KEY + " has " + sites.sites().size());
        }
        for (int site = 0; site < sites.sites().size(); site++) {
            if (intactPaths.orElseThrow().latencyMicros(0, site) == ShortestPaths.NO_PATH) {
                throw settings.get(SiteMap.KEY)
                        .invalid("no path leads from " + sites.nameOf(0) + " to " + sites.nameOf(site));
            }
        }
    }

    private void limitCardsAndMap(TransferSettings transfers) {
        Arrays.fill(
                capacities,
                cardOut(0),
                mapLink(0, false),
                transfers.serverBandwidth().orElse(UNLIMITED));
        List<SiteMap.Link> links = map.map(SiteMap::links).orElse(List.of());
        for (int link = 0; link < links.size(); link++) {
            long bandwidth = links.get(link)
                    .bitsPerSecond()
                    .orElse(transfers.linkBandwidth().orElse(UNLIMITED));
            capacities[mapLink(link, false)] = bandwidth;
            capacities[mapLink(link, true)] = bandwidth;
        }
    }

    public Traffic traffic() {
        return traffic;
    }

    /** Returns whether the run follows the bytes of each request to its client. */
    public boolean followsRequests() {
        return traffic == Traffic.INSTANT_TRANSFERS || traffic == Traffic.TIMED_TRANSFERS;
    }

    public boolean isTimed() {
        return traffic == Traffic.TIMED_TRANSFERS;
    }

    public Optional<SiteMap> map() {
        return map;
    }

    /** Returns the paths of the map with no link cut. There must be a map. */
    ShortestPaths intactPaths() {
        return intactPaths.orElseThrow();
    }

    public int linkCount() {
        return capacities.length;
    }

    /** Returns the link's bandwidth in bits a second, or {@link #UNLIMITED}. */
    public long capacityOf(int link) {
        return capacities[link];
    }

    public long[] capacities() {
        return capacities.clone();
    }

    static int cardOut(int server) {
        return 1 + 2 * server;
    }

    static int cardIn(int server) {
        return 2 + 2 * server;
    }

    /** Returns the number of one direction of the map's link with this index. */
    public int mapLink(int index, boolean backwards) {
        return cardOut(servers.size()) + 2 * index + (backwards ? 1 : 0);
    }

    /** Returns the link's name in results, such as {@code origin}, {@code proxy-1_out} or {@code Oslo_to_Bergen}. */
    public String nameOf(int link) {
        if (link == ORIGIN_LINK) {
            return "origin";
        }
        boolean second = link % 2 == 0;
        if (link < mapLink(0, false)) {
            return servers.get((link - 1) / 2) + (second ? "_in" : "_out");
        }
        SiteMap sites = map.orElseThrow();
        SiteMap.Link ofMap = sites.links().get((link - mapLink(0, false)) / 2);
        return labelOf(sites, second ? ofMap.to() : ofMap.from()) + "_to_"
                + labelOf(sites, second ? ofMap.from() : ofMap.to());
    }

    /**
     * Returns a site's name in the characters that a metric's name may have. If that is not the whole name, and another
     * site's comes out the same, the site's number is added.
     */
    private static String labelOf(SiteMap sites, int site) {
        UnaryOperator<String> plain = name -> Normalizer.normalize(name, Normalizer.Form.NFD)
                .replaceAll("\\p{M}", "")
                .replaceAll("[^\\w-]+", "_");
        String label = plain.apply(sites.nameOf(site));
        boolean isShared = !label.equals(sites.nameOf(site))
                && sites.sites().stream()
                                .filter(other -> plain.apply(other.name()).equals(label))
                                .count()
                        > 1;
        return isShared ? label + "_" + (site + 1) : label;
    }
}
