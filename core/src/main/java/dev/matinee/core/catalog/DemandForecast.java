package dev.matinee.core.catalog;

import dev.matinee.core.Internal;
import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;

/**
 * The demand that an operator expects on one day: which videos exist, how popular each is, and how many requests arrive
 * in each hour. A planner may rely on it. The synthetic workload starts from the same forecast but may depart from it,
 * as in a flash crowd.
 *
 * @param requestsPerDay the total for the whole cluster
 */
@Internal
public record DemandForecast(VideoCatalog catalog, double requestsPerDay, DailyCurve curve) {

    /** Reads a forecast that has some requests. */
    public static DemandForecast read(Settings settings, RandomStreams streams, int ingressServers) {
        return read(settings, streams, ingressServers, false);
    }

    /**
     * Reads the forecast for a whole cluster.
     *
     * @param ingressServers how many servers accept clients. With {@code workload.per-server}, each gets the configured
     *     rate.
     * @param mayBeEmpty whether a rate of zero is accepted
     */
    public static DemandForecast read(
            Settings settings, RandomStreams streams, int ingressServers, boolean mayBeEmpty) {
        Setting rate = settings.get("workload.requests-per-day");
        double perDay = mayBeEmpty && rate.asDouble(0, 1e10) == 0 ? 0 : rate.asDouble(0.001, 1e10);
        return new DemandForecast(
                VideoCatalog.read(settings, streams),
                settings.get("workload.per-server").asBoolean() ? perDay * ingressServers : perDay,
                DailyCurve.read(settings.get("workload.daily-curve")));
    }
}
