package dev.matinee.harness.workload;

import dev.matinee.core.catalog.DemandForecast;
import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.settings.Micros;
import dev.matinee.core.settings.Settings;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.DiscreteSampler;
import org.apache.commons.rng.sampling.distribution.GuideTableDiscreteSampler;

/**
 * A synthetic workload that never ends: Poisson arrivals for the videos of a catalog with Zipf popularity. Each arrival
 * has a random client, so the requests are spread evenly over the ingress servers.
 *
 * <p>The rate follows the daily curve, and flash crowds are merged in by time. Times, clients, ranks and each crowd
 * have separate random streams, so a change to one of them leaves the others' draws as they were.
 */
public final class ZipfWorkload implements Workload {
    private final DemandForecast forecast;
    private final PopularityRanking.Drift drift;
    private final List<FlashCrowd> crowds;
    private final RandomStreams streams;

    private ZipfWorkload(
            DemandForecast forecast, PopularityRanking.Drift drift, List<FlashCrowd> crowds, RandomStreams streams) {
        this.forecast = forecast;
        this.drift = drift;
        this.crowds = crowds;
        this.streams = streams;
    }

    /**
     * Reads the workload's keys.
     *
     * @param ingressServers how many servers take clients at the start; scales the rate under
     *     {@code workload.per-server}
     * @param mayBeEmpty whether the rate may be zero, as when a run has only live viewers or a flash crowd
     */
    public static ZipfWorkload read(Settings settings, RandomStreams streams, int ingressServers, boolean mayBeEmpty) {
        if (!settings.get("workload.size").is("auto")) {
            throw settings.get("workload.size").invalid("is for a trace. Without one, set catalog.size");
        }
        DemandForecast forecast = DemandForecast.read(settings, streams, ingressServers, mayBeEmpty);
        List<FlashCrowd> crowds = settings.get("workload.flash-crowds").asList().stream()
                .map(crowd -> FlashCrowd.read(crowd, forecast.catalog()))
                .toList();
        return new ZipfWorkload(forecast, PopularityRanking.Drift.read(settings), crowds, streams);
    }

    @Override
    public Iterator<Arrival> arrivals() {
        return new Arrivals();
    }

    @Override
    public OptionalLong endMicros() {
        return OptionalLong.empty();
    }

    private final class Arrivals implements Iterator<Arrival> {
        private final UniformRandomProvider times = streams.stream("workload/time");
        private final UniformRandomProvider clients = streams.stream("workload/client");
        private final DiscreteSampler ranks = GuideTableDiscreteSampler.of(
                streams.stream("workload/video"), forecast.catalog().shares());
        private final PopularityRanking ranking =
                new PopularityRanking(forecast.catalog(), drift, streams.stream("workload/ranking"));
        private final Deque<Arrival> crowd = IntStream.range(0, crowds.size())
                .boxed()
                .flatMap(i -> crowds.get(i).arrivals(streams.stream("workload/crowd", i)))
                .sorted(Comparator.comparingLong(Arrival::atMicros))
                .collect(Collectors.toCollection(ArrayDeque::new));
        /**
         * When the latest regular arrival would be if the rate were constant. The daily curve maps this to run time.
         */
        private double flatMicros;

        private Arrival nextRegular = draw();

        @Override
        public boolean hasNext() {
            return true;
        }

        @Override
        public Arrival next() {
            if (!crowd.isEmpty() && crowd.element().atMicros() < nextRegular.atMicros()) {
                return crowd.remove();
            }
            Arrival next = nextRegular;
            nextRegular = draw();
            return next;
        }

        private Arrival draw() {
            if (forecast.requestsPerDay() == 0) {
                return new Arrival(
                        Long.MAX_VALUE, 0, forecast.catalog().videos().get(0));
            }
            flatMicros += RandomStreams.exponential(times, Micros.DAY / forecast.requestsPerDay());
            long atMicros = forecast.curve().fromFlatTime(flatMicros);
            return new Arrival(atMicros, clients.nextInt(Integer.MAX_VALUE), ranking.videoAt(ranks.sample(), atMicros));
        }
    }
}
