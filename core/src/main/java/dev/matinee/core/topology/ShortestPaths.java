package dev.matinee.core.topology;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jgrapht.Graph;
import org.jgrapht.alg.interfaces.ShortestPathAlgorithm.SingleSourcePaths;
import org.jgrapht.alg.shortestpath.DijkstraShortestPath;
import org.jgrapht.graph.AsWeightedGraph;
import org.jgrapht.graph.WeightedMultigraph;

/** The paths of least latency between all sites of a map, some of whose links may be cut. Instances are immutable. */
public final class ShortestPaths {
    /** The latency between two sites that no path joins. */
    public static final long NO_PATH = -1;

    private final List<SingleSourcePaths<Integer, Integer>> pathsBySite = new ArrayList<>();
    private final long[][] latencyMicros;
    private final long longestMicros;

    /** Finds the paths that avoid the links with these indexes. */
    public ShortestPaths(SiteMap map, Set<Integer> cutLinks) {
        int sites = map.sites().size();
        DijkstraShortestPath<Integer, Integer> dijkstra = new DijkstraShortestPath<>(graphOf(map, cutLinks));
        latencyMicros = new long[sites][sites];
        for (int from = 0; from < sites; from++) {
            pathsBySite.add(dijkstra.getPaths(from));
            for (int to = 0; to < sites; to++) {
                double km = pathsBySite.get(from).getWeight(to);
                latencyMicros[from][to] = Double.isInfinite(km) ? NO_PATH : Math.round(km * SiteMap.MICROS_PER_KM);
            }
        }
        longestMicros =
                Arrays.stream(latencyMicros).flatMapToLong(Arrays::stream).max().orElse(0);
    }

    /** Returns a graph whose vertices and edges are the indexes of the sites and the links. */
    private static Graph<Integer, Integer> graphOf(SiteMap map, Set<Integer> cutLinks) {
        Graph<Integer, Integer> graph = new WeightedMultigraph<>(null, null);
        IntStream.range(0, map.sites().size()).forEach(graph::addVertex);
        Map<Integer, Double> lengths = new HashMap<>();
        for (int index = 0; index < map.links().size(); index++) {
            SiteMap.Link link = map.links().get(index);
            if (!cutLinks.contains(index)) {
                graph.addEdge(link.from(), link.to(), index);
                lengths.put(index, link.km());
            }
        }
        return new AsWeightedGraph<>(graph, lengths, false);
    }

    /** Returns the one-way latency between two sites, or {@link #NO_PATH}. */
    public long latencyMicros(int from, int to) {
        return latencyMicros[from][to];
    }

    /** Returns the indexes of the links from one site to another, in order. There must be a path. */
    public List<Integer> linksBetween(int from, int to) {
        return pathsBySite.get(from).getPath(to).getEdgeList();
    }

    /** Returns the latency between the two sites that are furthest apart, of those that a path joins. */
    public long longestMicros() {
        return longestMicros;
    }
}
