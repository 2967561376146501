package dev.matinee.core.hierarchy;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.catalog.DailyCurve;
import dev.matinee.core.catalog.DemandForecast;
import dev.matinee.core.catalog.Video;
import dev.matinee.core.settings.Micros;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Estimates the revenue that a placement earns in a day. Streams are treated as a continuous flow, so the model uses
 * only mean loads and ignores random variation. To save work, the 24 hours are sorted by load and merged into six
 * periods.
 *
 * <p>A route leads from a class of proxies to one source on their path to the root. A resource that is offered more
 * load than it can carry rejects the same share of every route through it. That in turn lowers the load on the other
 * resources of those routes, so the shares are found by a few fixed-point iterations. This is the reduced-load
 * approximation.
 */
final class FluidRevenueModel {
    private static final int ITERATIONS = 3;
    private static final int PERIODS = 6;
    private static final int PERIOD_HOURS = DailyCurve.HOURS / PERIODS;
    private static final double MIN_CAPACITY = 1e-3;

    /**
     * The load that one proxy of a class puts on one source, and the revenue if all of it is accepted, in each period.
     */
    private static final class Route {
        private final double[] bitsPerSecond = new double[PERIODS];
        private final double[] streams = new double[PERIODS];
        private final double[] revenue = new double[PERIODS];
        private final int proxies;
        private double acceptedShare;

        Route(int proxies) {
            this.proxies = proxies;
        }
    }

    /** One limited resource, with its capacity summed over the servers of a class. */
    private static final class Bottleneck {
        private final double capacity;
        private final List<Route> routes = new ArrayList<>();
        private double acceptedShare;

        private final boolean countsStreams;

        Bottleneck(double capacity, boolean countsStreams) {
            this.countsStreams = countsStreams;
            this.capacity = capacity;
        }

        /**
         * Recomputes the share of load that this resource accepts, from the load that the other resources let through,
         * and updates the routes. Dividing by the previous share takes this resource's own effect out of each route's
         * share. Returns whether the share has changed.
         */
        boolean updateAcceptedShare(int period) {
            double offered = 0;
            for (Route route : routes) {
                offered += route.proxies
                        * (countsStreams ? route.streams : route.bitsPerSecond)[period]
                        * route.acceptedShare
                        / acceptedShare;
            }
            double share = offered > capacity ? capacity / offered : 1;
            if (share == acceptedShare) {
                return false;
            }
            double change = share / acceptedShare;
            for (Route route : routes) {
                route.acceptedShare *= change;
            }
            acceptedShare = share;
            return true;
        }
    }

    private final List<ServerClass> classes;
    private final DemandForecast forecast;
    private final BatchingPolicy batching;
    private final long bufferMicros;

    /** The request rate in each period, as a multiple of the day's mean. */
    private final double[] loadFactors = new double[PERIODS];

    private final double[] requestsPerProxyHour;
    private final List<Route> routes = new ArrayList<>();

    /** The routes by the index of their proxy class, and then by how many levels above the proxy the source is. */
    private final Map<Integer, List<Route>> routesByProxy = new HashMap<>();

    /** Keyed by class index and resource kind. */
    private final Map<List<Object>, Bottleneck> bottlenecks = new LinkedHashMap<>();

    FluidRevenueModel(List<ServerClass> classes, PlanningInput input, double[] shares) {
        this.classes = classes;
        this.forecast = input.forecast();
        this.batching = input.batching();
        this.bufferMicros = input.bufferMicros();
        double[] sortedFactors = IntStream.range(0, DailyCurve.HOURS)
                .mapToDouble(forecast.curve()::factor)
                .sorted()
                .toArray();
        IntStream.range(0, sortedFactors.length)
                .forEach(i -> loadFactors[i / PERIOD_HOURS] += sortedFactors[i] / PERIOD_HOURS);
        int proxies = classes.stream()
                .filter(ServerClass::isProxy)
                .mapToInt(serverClass -> serverClass.members().size())
                .sum();
        this.requestsPerProxyHour = Arrays.stream(shares)
                .map(share -> share * forecast.requestsPerDay() / proxies / DailyCurve.HOURS)
                .toArray();
        classes.stream().filter(ServerClass::isProxy).forEach(this::addRoutes);
    }

    private void addRoutes(ServerClass proxy) {
        for (int hops = 0; hops < proxy.path().size(); hops++) {
            Route route = new Route(proxy.members().size());
            routes.add(route);
            routesByProxy
                    .computeIfAbsent(proxy.index(), unused -> new ArrayList<>())
                    .add(route);
            for (int step = 0; step <= hops; step++) {
                ServerClass serverClass = classes.get(proxy.path().get(step));
                Stream.of(ResourceKind.NIC, ResourceKind.MEMORY, ResourceKind.CPU)
                        .forEach(resource -> addToBottleneck(route, serverClass, resource));
                addToBottleneck(route, serverClass, step == hops ? ResourceKind.DISK : ResourceKind.LINK);
            }
        }
    }

    private void addToBottleneck(Route route, ServerClass serverClass, ResourceKind resource) {
        if (serverClass.limits().resources().containsKey(resource)) {
            double limit = (double) serverClass.limits().limitOf(resource);
            // A stream's buffer is proportional to its bit rate, so a memory limit converts to a limit in bits per
            // second.
            double carried = resource == ResourceKind.MEMORY
                    ? limit * Byte.SIZE * Micros.SECOND / Math.max(1, bufferMicros)
                    : limit;
            // The capacity is kept above zero, because the next iteration divides by the accepted share.
            double capacity =
                    Math.max(MIN_CAPACITY, carried * serverClass.members().size());
            bottlenecks
                    .computeIfAbsent(
                            List.of(serverClass.index(), resource),
                            unused -> new Bottleneck(capacity, resource == ResourceKind.CPU))
                    .routes
                    .add(route);
        }
    }

    double requestsPerProxyDay(int rank) {
        return requestsPerProxyHour[rank] * DailyCurve.HOURS;
    }

    /**
     * Adds one video's requests to the route whose source is {@code hops} levels above the proxy, or with a sign of -1
     * removes them.
     */
    void addLoad(ServerClass proxy, int hops, int rank, long bitsPerSecond, int sign) {
        Route route = requireNonNull(routesByProxy.get(proxy.index())).get(hops);
        Video video = forecast.catalog().videos().get(rank);
        double lengthHours = (double) video.lengthMicros() / Micros.HOUR;
        double price = RevenueFormula.revenueOf((double) Video.bytesIn(video.lengthMicros(), bitsPerSecond));
        double waitHours = batching.applies(hops == 0) ? (double) batching.intervalMicros() / Micros.HOUR : 0;
        for (int period = 0; period < PERIODS; period++) {
            double requests = requestsPerProxyHour[rank] * loadFactors[period];
            // A batch serves the request that opened it and all those that arrive during the wait.
            double streams = requests / (1 + requests * waitHours);
            route.streams[period] += sign * streams * lengthHours;
            route.bitsPerSecond[period] += sign * streams * lengthHours * bitsPerSecond;
            route.revenue[period] += sign * requests * price * PERIOD_HOURS;
        }
    }

    /** Returns the estimated revenue of one day under the current loads. */
    double revenue() {
        double revenue = 0;
        for (int period = 0; period < PERIODS; period++) {
            solveAcceptedShares(period);
            for (Route route : routes) {
                revenue += route.proxies * route.revenue[period] * route.acceptedShare;
            }
        }
        return revenue;
    }

    private void solveAcceptedShares(int period) {
        routes.forEach(route -> route.acceptedShare = 1);
        bottlenecks.values().forEach(bottleneck -> bottleneck.acceptedShare = 1);
        // An iteration that changes nothing would be repeated exactly, which is usual when nothing is
        // overloaded.
        boolean hasChanged = true;
        for (int iteration = 0; iteration < ITERATIONS && hasChanged; iteration++) {
            hasChanged = false;
            for (Bottleneck bottleneck : bottlenecks.values()) {
                hasChanged |= bottleneck.updateAcceptedShare(period);
            }
        }
    }

    /** Returns a machine-independent measure of the cost of one call of {@link #revenue()}. */
    int workPerEstimate() {
        return routes.size()
                + bottlenecks.values().stream()
                        .mapToInt(bottleneck -> bottleneck.routes.size())
                        .sum();
    }
}
