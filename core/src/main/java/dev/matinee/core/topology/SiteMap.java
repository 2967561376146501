package dev.matinee.core.topology;

import dev.matinee.core.settings.Micros;
import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Suggestions;
import dev.matinee.core.settings.Unit;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;

/**
 * The sites of a network and the links between them. Each server has a site of its own, in the order of the sites.
 *
 * <p>This class reads only a map that is written out in the settings. The harness writes a GML or GraphML file out in
 * that form before a run starts, so the other JVMs of a live run do not need the file.
 *
 * @param links each of which carries traffic in both directions. No two join the same pair of sites.
 * @param originSite the index of the site behind which the origin is
 */
public record SiteMap(List<Site> sites, List<Link> links, int originSite) {
    public static final String KEY = "network.topology";
    /** The shortest paths between all pairs of sites are kept in memory, which limits the number of sites. */
    public static final int MAX_SITES = 1_000;
    /** Light in fibre covers 200 km in a millisecond. */
    public static final double MICROS_PER_KM = 5;
    /** This is a latency of a minute, the most that any delay of the network may be. */
    public static final double MAX_LINK_KM = Micros.MINUTE / MICROS_PER_KM;

    /** A place on the earth, in degrees. */
    public record Coordinates(double longitude, double latitude) {}

    /** A site. Its coordinates serve only to draw the map. */
    public record Site(String name, Optional<Coordinates> coordinates) {}

    /**
     * A link between the sites with these two indexes.
     *
     * @param bitsPerSecond the bandwidth in each direction, or empty if the map gives none
     */
    public record Link(int from, int to, double km, OptionalLong bitsPerSecond) {
        public boolean joins(int oneSite, int otherSite) {
            return (from == oneSite && to == otherSite) || (from == otherSite && to == oneSite);
        }
    }

    /** Returns the map that {@code network.topology} writes out, or empty if that is {@code none}. */
    public static Optional<SiteMap> read(Settings settings) {
        Setting map = settings.get(KEY);
        if (map.is("none")) {
            return Optional.empty();
        }
        if (!map.isObject()) {
            throw map.invalid("a map's file can be read only by a scenario that is run");
        }
        map.allowOnly(List.of("sites", "links"));
        List<Site> sites = readSites(map.field("sites"));
        List<String> names = sites.stream().map(Site::name).toList();
        Setting origin = settings.get("network.origin-site");
        return Optional.of(new SiteMap(
                sites, readLinks(map.field("links"), names), origin.is("auto") ? 0 : indexOf(origin, names)));
    }

    private static List<Site> readSites(Setting list) {
        Map<String, Site> sites = new LinkedHashMap<>();
        for (Setting site : list.asList()) {
            site.allowOnly(List.of("name", "longitude", "latitude"));
            Optional<Coordinates> coordinates = site.optionalField("longitude")
                    .or(() -> site.optionalField("latitude"))
                    .map(either -> new Coordinates(
                            site.field("longitude").asDouble(-360, 360),
                            site.field("latitude").asDouble(-90, 90)));
            String name = site.field("name").asText();
            if (sites.put(name, new Site(name, coordinates)) != null) {
                throw site.invalid("two sites are called '" + name + "'");
            }
        }
        if (sites.isEmpty() || sites.size() > MAX_SITES) {
            throw list.invalid("a map has 1 to " + MAX_SITES + " sites");
        }
        return List.copyOf(sites.values());
    }

    private static List<Link> readLinks(Setting list, List<String> names) {
        List<Link> links = new ArrayList<>();
        Set<List<Integer>> pairs = new HashSet<>();
        for (Setting link : list.asList()) {
            link.allowOnly(List.of("from", "to", "km", "bandwidth"));
            int from = indexOf(link.field("from"), names);
            int to = indexOf(link.field("to"), names);
            if (from == to || !pairs.add(List.of(Math.min(from, to), Math.max(from, to)))) {
                throw link.invalid("the link from " + names.get(from) + " to " + names.get(to)
                        + (from == to ? " leads nowhere" : " is listed twice"));
            }
            OptionalLong bandwidth = link.optionalField("bandwidth")
                    .map(rate -> OptionalLong.of(rate.asPositive(Unit.BITS_PER_SECOND)))
                    .orElse(OptionalLong.empty());
            links.add(new Link(from, to, link.field("km").asDouble(0, MAX_LINK_KM), bandwidth));
        }
        return List.copyOf(links);
    }

    private static int indexOf(Setting name, List<String> names) {
        int index = names.indexOf(name.asText());
        if (index < 0) {
            throw name.invalid(
                    "the map has no site called '" + name.asText() + "'. " + Suggestions.suggest(name.asText(), names));
        }
        return index;
    }

    /** Returns the index of the site that the setting names. */
    public int siteNamed(Setting name) {
        return indexOf(name, sites.stream().map(Site::name).toList());
    }

    /** Returns the names of the sites that a link joins to this one. */
    public List<String> neighboursOf(int site) {
        return links.stream()
                .filter(link -> link.from() == site || link.to() == site)
                .map(link -> nameOf(link.from() == site ? link.to() : link.from()))
                .toList();
    }

    public String nameOf(int site) {
        return sites.get(site).name();
    }

    /**
     * Returns the site of the server with this index. A server for which no site is left, such as a directory that
     * follows the proxies, stands at the origin's site.
     */
    public int siteOf(int server) {
        return server < sites.size() ? server : originSite;
    }
}
