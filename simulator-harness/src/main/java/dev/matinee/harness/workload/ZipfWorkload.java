package dev.matinee.harness.workload;

import dev.matinee.core.catalog.Catalog;
import dev.matinee.core.random.RandomStreams;
import dev.matinee.core.settings.Micros;
import dev.matinee.core.settings.Settings;
import java.util.Iterator;
import java.util.OptionalLong;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.DiscreteSampler;
import org.apache.commons.rng.sampling.distribution.GuideTableDiscreteSampler;

/** Poisson arrivals for a catalog's videos, by their Zipf popularity, spread evenly over the servers. */
public record ZipfWorkload(Catalog catalog, double meanGapMicros, RandomStreams streams) implements Workload {

    public static ZipfWorkload read(Settings settings, RandomStreams streams, int entrances) {
        if (!settings.get("workload.size").is("auto")) {
            throw settings.get("workload.size").invalid("is for a trace. Without one, set catalog.size");
        }
        double perDay = settings.get("workload.requests-per-day").asDouble(0.001, 1e10);
        int sources = settings.get("workload.per-server").asBoolean() ? entrances : 1;
        return new ZipfWorkload(Catalog.read(settings, streams), Micros.DAY / (perDay * sources), streams);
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
        private final DiscreteSampler ranks =
                GuideTableDiscreteSampler.of(streams.stream("workload/video"), catalog.shares());
        private double nowMicros;

        @Override
        public boolean hasNext() {
            return true;
        }

        @Override
        public Arrival next() {
            nowMicros += RandomStreams.exponential(times, meanGapMicros);
            return new Arrival(
                    (long) nowMicros,
                    clients.nextInt(Integer.MAX_VALUE),
                    catalog.videos().get(ranks.sample()));
        }
    }
}
