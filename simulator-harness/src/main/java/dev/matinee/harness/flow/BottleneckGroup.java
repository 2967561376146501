package dev.matinee.harness.flow;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.LinkedHashSet;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;

/**
 * The routes whose rate one link sets. They all have that link's fair share, so the group keeps one rate and one count
 * of bytes for them all, and the sum of what they ask of every link.
 */
final class BottleneckGroup {
    final int link;
    /** The number of the solver's pass that last gave this group a rate. */
    long ratedInPass;

    private final NavigableSet<FlowRoute> routes = new TreeSet<>();
    /** Those of the routes that cross the link only in a branch. */
    private final Set<FlowRoute> branchRoutes = new LinkedHashSet<>();
    /** The links that the group's flows cross. */
    private final IntArrayList crossedLinks = new IntArrayList();
    /** How often they cross each of {@link #crossedLinks}, all together. */
    private final LongArrayList crossings = new LongArrayList();

    private long ownCrossings;
    private double firstDueAtBytes;
    private double bytesPerMicro;
    private double servedBytes;
    private long servedUntilMicros;

    BottleneckGroup(int link) {
        this.link = link;
    }

    void add(FlowRoute route, long nowMicros) {
        if (routes.isEmpty()) {
            // Starting afresh keeps the count small, and so keeps it exact.
            servedBytes = 0;
            servedUntilMicros = nowMicros;
        }
        route.enter(this, nowMicros);
        routes.add(route);
        if (!route.key.trunk().contains(link)) {
            branchRoutes.add(route);
        }
        addCrossings(route, route.flows().size());
    }

    void remove(FlowRoute route, long nowMicros) {
        routes.remove(route);
        branchRoutes.remove(route);
        route.leaveGroup(nowMicros);
        addCrossings(route, -route.flows().size());
    }

    private void addCrossings(FlowRoute route, long flows) {
        firstDueAtBytes =
                routes.isEmpty() ? Double.POSITIVE_INFINITY : routes.first().dueAtBytes();
        for (int i = 0; i < route.links.length; i++) {
            long more = flows * route.crossings[i];
            int index = crossedLinks.indexOf(route.links[i]);
            ownCrossings += route.links[i] == link ? more : 0;
            if (index < 0) {
                crossedLinks.add(route.links[i]);
                crossings.add(more);
            } else if (crossings.getLong(index) + more == 0) {
                crossedLinks.removeInt(index);
                crossings.removeLong(index);
            } else {
                crossings.set(index, crossings.getLong(index) + more);
            }
        }
    }

    /** Returns how often the group's flows cross its own link. */
    long ownCrossings() {
        return ownCrossings;
    }

    Set<FlowRoute> branchRoutes() {
        return branchRoutes;
    }

    /** Returns the route whose first flow will be done first. There must be one. */
    FlowRoute firstRoute() {
        return routes.first();
    }

    double bytesPerMicro() {
        return bytesPerMicro;
    }

    double servedBytes(long nowMicros) {
        return servedBytes + bytesPerMicro * (double) (nowMicros - servedUntilMicros);
    }

    /** Sets the rate of each flow from now on, and returns how long the first of them will take at that rate. */
    double changeRate(long nowMicros, double newBytesPerMicro) {
        servedBytes = servedBytes(nowMicros);
        servedUntilMicros = nowMicros;
        bytesPerMicro = newBytesPerMicro;
        return (firstDueAtBytes - servedBytes) / bytesPerMicro;
    }

    /**
     * Subtracts, link by link, the group's traffic from the spare capacities and its crossings from the unrated ones.
     */
    void takeFrom(double[] spare, long[] unrated) {
        int[] links = crossedLinks.elements();
        long[] counts = crossings.elements();
        for (int i = 0; i < crossedLinks.size(); i++) {
            spare[links[i]] -= bytesPerMicro * (double) counts[i];
            unrated[links[i]] -= counts[i];
        }
    }
}
