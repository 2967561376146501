package dev.matinee.harness.topology;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;
import dev.matinee.core.topology.SiteMap;
import dev.matinee.harness.trace.text.TextFile;
import dev.matinee.protocol.server.Network;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jgrapht.Graph;
import org.jgrapht.alg.connectivity.ConnectivityInspector;
import org.jgrapht.graph.DefaultEdge;
import org.jgrapht.graph.Pseudograph;

/**
 * Turns a {@link MapFile} into sites and links. Files of the Internet Topology Zoo often have sites without
 * coordinates, repeated links, or parts that are not connected. Any repair changes the results, so each is made only if
 * a key asks for it. Otherwise the map is refused, with one message that names all the keys that it needs.
 */
final class MapRepair {
    private static final double EARTH_RADIUS_KM = 6_371;
    private static final int MAX_NAMES_SHOWN = 3;

    /**
     * The repairs that the keys ask for.
     *
     * @param unknownKm the length to give a link that has none, or empty to refuse such a link
     */
    record Choices(boolean dropsUnconnected, boolean mergesRepeats, OptionalDouble unknownKm) {
        static Choices read(Settings settings) {
            Setting latency = settings.get("network.link-latency");
            return new Choices(
                    settings.get("network.unconnected-sites").asChoice(Map.of("refuse", false, "drop", true)),
                    settings.get("network.repeated-links").asChoice(Map.of("refuse", false, "merge", true)),
                    latency.is("none")
                            ? OptionalDouble.empty()
                            : OptionalDouble.of((double) Network.readDelayMicros(latency) / SiteMap.MICROS_PER_KM));
        }
    }

    private final MapFile file;
    private final Choices choices;
    private final List<String> problems = new ArrayList<>();
    /** By the id of its node, each site that is kept. */
    private final Map<String, SiteMap.Site> sites = new LinkedHashMap<>();

    private MapRepair(MapFile file, Choices choices) {
        this.file = file;
        this.choices = choices;
    }

    /** Returns the map, with the origin at its first site. */
    static SiteMap repair(MapFile file, Choices choices) {
        MapRepair repair = new MapRepair(file, choices);
        repair.readSites();
        repair.dropUnconnectedSites();
        List<SiteMap.Link> links = repair.mergeRepeats(repair.readLinks());
        if (!repair.problems.isEmpty()) {
            throw file.invalid(String.join(" ", repair.problems));
        }
        return new SiteMap(List.copyOf(repair.sites.values()), links, 0);
    }

    private void readSites() {
        if (file.nodes().size() > SiteMap.MAX_SITES) {
            throw file.invalid("has " + file.nodes().size() + " sites, and a map may have " + SiteMap.MAX_SITES);
        }
        Set<String> names = new HashSet<>();
        file.nodes().forEach((id, attributes) -> {
            String label = TextFile.shorten(attributes.first("label", "name").orElse(id));
            String name = label;
            for (int number = 2; !names.add(name); number++) {
                name = label + " " + number;
            }
            Optional<Double> longitude = number(attributes.first("longitude", "lon"), name + "'s longitude", -360, 360);
            Optional<Double> latitude = number(attributes.first("latitude", "lat"), name + "'s latitude", -90, 90);
            sites.put(
                    id,
                    new SiteMap.Site(
                            name,
                            longitude.flatMap(east -> latitude.map(north -> new SiteMap.Coordinates(east, north)))));
        });
    }

    private Optional<Double> number(Optional<String> text, String what, double min, double max) {
        return text.map(written -> Unit.decimal(written)
                .map(BigDecimal::doubleValue)
                .filter(value -> value >= min && value <= max)
                .orElseThrow(() -> file.invalid(String.format(
                        Locale.ROOT,
                        "%s is '%s', which is not a number from %.0f to %.0f",
                        what,
                        TextFile.shorten(written),
                        min,
                        max))));
    }

    private void dropUnconnectedSites() {
        Graph<String, DefaultEdge> graph = new Pseudograph<>(DefaultEdge.class);
        sites.keySet().forEach(graph::addVertex);
        file.edges().forEach(edge -> graph.addEdge(edge.source(), edge.target()));
        Set<String> largest =
                Collections.max(new ConnectivityInspector<>(graph).connectedSets(), Comparator.comparingInt(Set::size));
        List<String> outside = sites.keySet().stream()
                .filter(id -> !largest.contains(id))
                .map(this::nameOf)
                .toList();
        if (!outside.isEmpty() && !choices.dropsUnconnected()) {
            problems.add("The map is not connected: no path leads from its largest part to " + listOf(outside)
                    + ". Set network.unconnected-sites = drop to leave such sites out.");
        }
        sites.keySet().retainAll(largest);
    }

    /** Returns a link for each edge between two sites that are kept. An edge from a site to itself carries nothing. */
    private List<SiteMap.Link> readLinks() {
        List<String> ids = List.copyOf(sites.keySet());
        Set<String> unplaced = new LinkedHashSet<>();
        List<SiteMap.Link> links = new ArrayList<>();
        for (MapFile.Edge edge : file.edges()) {
            if (sites.containsKey(edge.source()) && !edge.source().equals(edge.target())) {
                Optional<Double> km = lengthOf(edge);
                Stream.of(edge.source(), edge.target())
                        .filter(id -> km.isEmpty() && coordinatesOf(id).isEmpty())
                        .forEach(id -> unplaced.add(nameOf(id)));
                links.add(new SiteMap.Link(
                        ids.indexOf(edge.source()),
                        ids.indexOf(edge.target()),
                        km.orElse(choices.unknownKm().orElse(0)),
                        bandwidthOf(edge)));
            }
        }
        if (!unplaced.isEmpty() && choices.unknownKm().isEmpty()) {
            problems.add("Some links have no length, because they have no 'dist' and the map has no coordinates for "
                    + listOf(List.copyOf(unplaced))
                    + ". Set network.link-latency to the latency of such a link, as in 2ms.");
        }
        return links;
    }

    private Optional<Double> lengthOf(MapFile.Edge edge) {
        return number(edge.attributes().first("dist"), "the dist of " + nameOf(edge), 0, SiteMap.MAX_LINK_KM)
                .or(() -> coordinatesOf(edge.source())
                        .flatMap(from -> coordinatesOf(edge.target()).map(to -> greatCircleKm(from, to))));
    }

    /** The haversine formula. */
    private static double greatCircleKm(SiteMap.Coordinates from, SiteMap.Coordinates to) {
        double north = StrictMath.sin(Math.toRadians(to.latitude() - from.latitude()) / 2);
        double east = StrictMath.sin(Math.toRadians(to.longitude() - from.longitude()) / 2);
        double cosines =
                StrictMath.cos(Math.toRadians(from.latitude())) * StrictMath.cos(Math.toRadians(to.latitude()));
        return 2 * EARTH_RADIUS_KM * StrictMath.asin(Math.min(1, Math.sqrt(north * north + cosines * east * east)));
    }

    /** The Zoo gives bits a second in {@code LinkSpeedRaw}. A {@code bandwidth} may also have a unit. */
    private OptionalLong bandwidthOf(MapFile.Edge edge) {
        return edge.attributes()
                .first("bandwidth", "linkspeedraw")
                .map(text -> Unit.BITS_PER_SECOND
                        .parse(Unit.decimal(text).isPresent() ? text + "b/s" : text)
                        .filter(bits -> bits > 0)
                        .orElseThrow(() -> file.invalid("the bandwidth of " + nameOf(edge) + " is '"
                                + TextFile.shorten(text) + "', which is not a bit rate above zero")))
                .map(OptionalLong::of)
                .orElse(OptionalLong.empty());
    }

    private List<SiteMap.Link> mergeRepeats(List<SiteMap.Link> links) {
        List<SiteMap.Site> byIndex = List.copyOf(sites.values());
        Map<List<Integer>, SiteMap.Link> byEnds = new LinkedHashMap<>();
        Set<String> repeated = new LinkedHashSet<>();
        for (SiteMap.Link link : links) {
            byEnds.merge(
                    List.of(Math.min(link.from(), link.to()), Math.max(link.from(), link.to())),
                    link,
                    (first, next) -> {
                        repeated.add(byIndex.get(first.from()).name() + " to "
                                + byIndex.get(first.to()).name());
                        return merge(first, next);
                    });
        }
        if (!repeated.isEmpty() && !choices.mergesRepeats()) {
            problems.add("Links are repeated: " + listOf(List.copyOf(repeated))
                    + ". Set network.repeated-links = merge to make one link of each.");
        }
        return List.copyOf(byEnds.values());
    }

    /** The merged link has the bandwidths that the file gives added up. */
    private static SiteMap.Link merge(SiteMap.Link first, SiteMap.Link next) {
        OptionalLong bandwidth = LongStream.concat(first.bitsPerSecond().stream(), next.bitsPerSecond().stream())
                .reduce(Long::sum);
        return new SiteMap.Link(first.from(), first.to(), Math.min(first.km(), next.km()), bandwidth);
    }

    private Optional<SiteMap.Coordinates> coordinatesOf(String id) {
        return requireNonNull(sites.get(id)).coordinates();
    }

    private String nameOf(String id) {
        return requireNonNull(sites.get(id)).name();
    }

    private String nameOf(MapFile.Edge edge) {
        return "the link from " + nameOf(edge.source()) + " to " + nameOf(edge.target());
    }

    private static String listOf(List<String> names) {
        int more = names.size() - MAX_NAMES_SHOWN;
        return names.stream().limit(MAX_NAMES_SHOWN).collect(Collectors.joining(", "))
                + (more > 0 ? " and " + more + " more" : "");
    }
}
