package dev.matinee.harness.flow;

import static java.util.Objects.requireNonNull;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gives each route its max-min fair rate, by progressive filling (Bertsekas and Gallager, "Data Networks").
 *
 * <p>Imagine that all rates rise together from zero. The first link to fill is the one with the least capacity for each
 * flow that crosses it, and those flows keep that rate. What they take from their other links is subtracted, and the
 * rest go on rising until the next link fills.
 *
 * <p>One flow more or less seldom changes which link limits another. So each route stays in the {@link BottleneckGroup}
 * of the link that limited it last, a pass deals with whole groups, and only a route that another link now limits is
 * moved.
 */
final class FairShareSolver {
    /** The flow that will be done first at the present rates is in this route, and needs this much longer. */
    record NextDone(FlowRoute route, double afterMicros) {}

    /** A route whose rate is set by this link, which only its branches cross. */
    record SlowBranch(FlowRoute route, int link) {}

    /** The search for the next link to fill looks only at links whose share is within this factor of the least. */
    private static final double SHORTLIST_FACTOR = 1.5;
    /** Two links whose shares differ by less than this part fill together. */
    private static final double TIE = 1e-9;

    private final double[] capacities;
    private final List<List<FlowRoute>> routesByLink;
    private final BottleneckGroup[] groups;
    /** By link, how many flows cross it. A flow that branches counts once for each crossing. */
    private final long[] crossings;

    // The state of one pass, by link: the capacity and the crossings of the flows that have no rate yet.
    private final double[] spare;
    private final long[] unrated;
    /** The links that unrated flows may still cross. */
    private final IntArrayList openLinks = new IntArrayList();
    /** Those of them whose share may be at most {@link #shortlistShare}. Shares only rise, so no other link can be. */
    private final IntArrayList shortlist = new IntArrayList();

    private double shortlistShare;

    private final List<SlowBranch> slowBranches = new ArrayList<>();

    private long pass;
    private @Nullable BottleneckGroup nextGroup;
    private double nextAfterMicros;

    /** The capacities are in bytes a microsecond, by link. */
    FairShareSolver(double[] capacities) {
        this.capacities = capacities;
        this.routesByLink = Stream.<List<FlowRoute>>generate(ArrayList::new)
                .limit(capacities.length)
                .toList();
        this.groups = IntStream.range(0, capacities.length)
                .mapToObj(BottleneckGroup::new)
                .toArray(BottleneckGroup[]::new);
        this.crossings = new long[capacities.length];
        this.spare = new double[capacities.length];
        this.unrated = new long[capacities.length];
    }

    void add(LinkFlow flow, FlowRoute route, long nowMicros) {
        BottleneckGroup group = route.group == null ? groups[route.links[0]] : route.group;
        if (route.group == null) {
            Arrays.stream(route.links).forEach(link -> routesByLink.get(link).add(route));
        } else {
            group.remove(route, nowMicros);
        }
        route.flows().add(flow);
        group.add(route, nowMicros);
        addCrossings(route, 1);
    }

    void remove(LinkFlow flow, FlowRoute route, long nowMicros) {
        BottleneckGroup group = requireNonNull(route.group);
        group.remove(route, nowMicros);
        route.flows().remove(flow);
        if (route.flows().isEmpty()) {
            Arrays.stream(route.links).forEach(link -> routesByLink.get(link).remove(route));
        } else {
            group.add(route, nowMicros);
        }
        addCrossings(route, -1);
    }

    private void addCrossings(FlowRoute route, int flows) {
        for (int i = 0; i < route.links.length; i++) {
            crossings[route.links[i]] += (long) flows * route.crossings[i];
        }
    }

    /** Sets the rate of every route from now on. Returns the next flow to be done, or empty if there is none. */
    Optional<NextDone> solve(long nowMicros) {
        pass++;
        slowBranches.clear();
        nextGroup = null;
        nextAfterMicros = Double.POSITIVE_INFINITY;

        for (int link = 0; link < capacities.length; link++) {
            if (crossings[link] > 0) {
                spare[link] = capacities[link];
                unrated[link] = crossings[link];
                openLinks.add(link);
            }
        }
        for (int link = nextLinkToFill(); link >= 0; link = nextLinkToFill()) {
            fill(link, nowMicros);
        }
        return Optional.ofNullable(nextGroup).map(group -> new NextDone(group.firstRoute(), nextAfterMicros));
    }

    /** Returns the link with the least spare capacity for each unrated flow, or -1 if every flow has a rate. */
    private int nextLinkToFill() {
        int link = leastOf(shortlist, shortlistShare);
        if (link < 0) {
            link = leastOf(openLinks, Double.POSITIVE_INFINITY);
            shortlistShare = link < 0 ? 0 : SHORTLIST_FACTOR * shareOf(link);
            shortlist.addAll(openLinks);
        }
        return link;
    }

    /** Removes the links that have no unrated flow or too large a share, and returns the least of the rest, or -1. */
    private int leastOf(IntArrayList links, double mostShare) {
        int[] elements = links.elements();
        int kept = 0;
        int least = -1;
        double leastShare = Double.POSITIVE_INFINITY;
        for (int i = 0; i < links.size(); i++) {
            int link = elements[i];
            if (unrated[link] > 0 && spare[link] <= mostShare * (double) unrated[link]) {
                elements[kept++] = link;
                if (spare[link] < leastShare * (double) unrated[link]) {
                    least = link;
                    leastShare = shareOf(link);
                }
            }
        }
        links.size(kept);
        return least;
    }

    private double shareOf(int link) {
        return spare[link] / (double) unrated[link];
    }

    /** Divides the link's spare capacity equally among its unrated flows. */
    private void fill(int link, long nowMicros) {
        BottleneckGroup group = groups[link];
        double share = shareOf(link);
        group.ratedInPass = pass;
        if (group.ownCrossings() < unrated[link]) {
            gatherUnratedRoutes(group, nowMicros);
        }
        if (!group.branchRoutes().isEmpty()) {
            group.branchRoutes().stream()
                    .filter(route -> hasRoomInTrunk(route, share))
                    .forEach(route -> slowBranches.add(new SlowBranch(route, link)));
        }
        double afterMicros = group.changeRate(nowMicros, share);
        group.takeFrom(spare, unrated);
        if (afterMicros < nextAfterMicros) {
            nextGroup = group;
            nextAfterMicros = afterMicros;
        }
    }

    /** Moves into a group each route that crosses its link, and whose own group has no rate yet. */
    private void gatherUnratedRoutes(BottleneckGroup group, long nowMicros) {
        for (FlowRoute route : routesByLink.get(group.link)) {
            BottleneckGroup former = requireNonNull(route.group);
            if (former.ratedInPass != pass) {
                former.remove(route, nowMicros);
                group.add(route, nowMicros);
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
}
