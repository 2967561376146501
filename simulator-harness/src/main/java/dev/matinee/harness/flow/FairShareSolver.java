package dev.matinee.harness.flow;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gives each route its max-min fair rate, by progressive filling (Bertsekas and Gallager, "Data Networks").
 *
 * <p>Imagine that all rates rise together from zero. The first link to fill is the one with the least capacity for each
 * flow that crosses it, and those flows keep that rate. What they take from their other links is subtracted, and the
 * rest go on rising until the next link fills.
 */
final class FairShareSolver {
    /** The flow that will be done first at the present rates is in this route, and needs this much longer. */
    record NextDone(FlowRoute route, double afterMicros) {}

    /** A route whose rate is set by this link, which only its branches cross. */
    record SlowBranch(FlowRoute route, int link) {}

    /** Two links whose shares differ by less than this part fill together. */
    private static final double TIE = 1e-9;

    private final double[] capacities;
    private final List<List<FlowRoute>> routesByLink;
    /** By link, how many flows cross it. A flow that branches counts once for each crossing. */
    private final long[] crossings;

    // The state of one pass, by link: the capacity and the crossings of the flows that have no rate yet.
    private final double[] spare;
    private final long[] unrated;
    /** The links that unrated flows may still cross, in the first {@link #openCount} places. */
    private final int[] openLinks;

    private final List<SlowBranch> slowBranches = new ArrayList<>();

    private int openCount;
    private long pass;
    private @Nullable FlowRoute nextRoute;
    private double nextAfterMicros;

    /** The capacities are in bytes a microsecond, by link. */
    FairShareSolver(double[] capacities) {
        this.capacities = capacities;
        this.routesByLink = Stream.<List<FlowRoute>>generate(ArrayList::new)
                .limit(capacities.length)
                .toList();
        this.crossings = new long[capacities.length];
        this.spare = new double[capacities.length];
        this.unrated = new long[capacities.length];
        this.openLinks = new int[capacities.length];
    }

    /** Records that a flow has been added to the route. */
    void onFlowAdded(FlowRoute route) {
        for (int i = 0; i < route.links.length; i++) {
            crossings[route.links[i]] += route.crossings[i];
            if (route.flowCount() == 1) {
                routesByLink.get(route.links[i]).add(route);
            }
        }
    }

    /** Records that a flow has been removed from the route. */
    void onFlowRemoved(FlowRoute route) {
        for (int i = 0; i < route.links.length; i++) {
            crossings[route.links[i]] -= route.crossings[i];
            if (route.flowCount() == 0) {
                routesByLink.get(route.links[i]).remove(route);
            }
        }
    }

    /** Sets the rate of every route from now on. Returns the next flow to be done, or empty if there is none. */
    Optional<NextDone> solve(long nowMicros) {
        pass++;
        slowBranches.clear();
        nextRoute = null;
        nextAfterMicros = Double.POSITIVE_INFINITY;
        openCount = 0;
        for (int link = 0; link < capacities.length; link++) {
            if (crossings[link] > 0) {
                spare[link] = capacities[link];
                unrated[link] = crossings[link];
                openLinks[openCount++] = link;
            }
        }
        for (int link = nextLinkToFill(); link >= 0; link = nextLinkToFill()) {
            fill(link, nowMicros);
        }
        return Optional.ofNullable(nextRoute).map(route -> new NextDone(route, nextAfterMicros));
    }

    /** Returns the link with the least spare capacity for each unrated flow, or -1 if every flow has a rate. */
    private int nextLinkToFill() {
        int best = -1;
        double leastShare = Double.POSITIVE_INFINITY;
        int kept = 0;
        for (int i = 0; i < openCount; i++) {
            int link = openLinks[i];
            if (unrated[link] > 0) {
                openLinks[kept++] = link;
                if (spare[link] < leastShare * (double) unrated[link]) {
                    best = link;
                    leastShare = spare[link] / (double) unrated[link];
                }
            }
        }
        openCount = kept;
        return best;
    }

    /** Divides the link's spare capacity equally among its unrated flows. */
    private void fill(int link, long nowMicros) {
        double share = spare[link] / (double) unrated[link];
        double fewestBytesLeft = nextAfterMicros * share;
        List<FlowRoute> routes = routesByLink.get(link);
        for (int i = 0; i < routes.size(); i++) {
            FlowRoute route = routes.get(i);
            if (route.ratedInPass != pass) {
                route.ratedInPass = pass;
                if (route.branches && !route.key.trunk().contains(link) && hasRoomInTrunk(route, share)) {
                    slowBranches.add(new SlowBranch(route, link));
                }
                take(route, share);
                double bytesLeft = route.changeRate(nowMicros, share);
                if (bytesLeft < fewestBytesLeft) {
                    fewestBytesLeft = bytesLeft;
                    nextRoute = route;
                    nextAfterMicros = bytesLeft / share;
                }
            }
        }
    }

    private boolean hasRoomInTrunk(FlowRoute route, double share) {
        return route.key.trunk().intStream().allMatch(link -> spare[link] > share * (1 + TIE) * (double) unrated[link]);
    }

    /** Returns the routes that a branch held back in the latest pass. */
    List<SlowBranch> slowBranches() {
        return List.copyOf(slowBranches);
    }

    private void take(FlowRoute route, double share) {
        for (int i = 0; i < route.links.length; i++) {
            long count = (long) route.crossings[i] * route.flowCount();
            spare[route.links[i]] -= share * (double) count;
            unrated[route.links[i]] -= count;
        }
    }
}
