package dev.matinee.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.matinee.harness.library.Experiment;
import dev.matinee.harness.library.RunResult;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Pooled placement beside its two rivals, on the public maps and the public trace. */
class PlacementByDistanceIT {
    /** The settings of the static model: 5,000 videos of one size, of which 100 fit in a proxy. */
    private static final String MODEL = """
            warm-up = 2d, duration = 12h, servers.capacity = 10GB, catalog { videos = 5000, size = 100MB }
            workload { zipf-exponent = 0.9, requests-per-day = 5000, per-server = true }
            """;

    private static Experiment on(String map, String scenario) {
        return Experiment.parse(scenario)
                .set("network.topology", ExternalTools.data("topologies/" + map).toString())
                .set("network.origin-latency", "20ms");
    }

    /** Returns the least distance that any of the stores gives. */
    private static double best(Experiment experiment, String... stores) {
        return Stream.of(stores)
                .mapToDouble(store -> distanceOf(experiment.set("store.policy", store)))
                .min()
                .orElseThrow();
    }

    private static double distanceOf(Experiment experiment) {
        return experiment.run().get(0).metric("source_distance_ms");
    }

    /** Each rival has the store with which it does best. LFU settles within hours, and is slow on a large map. */
    @ParameterizedTest
    @CsvSource({"Abilene.gml, 10d, 0.85, 11.9, 0.73", "Geant2012.gml, 2d, 0.75, 6.6, 0.92"})
    void pooledPlacementBeatsBothRivalsAndComesNearTheStaticModel(
            String map, String warmUp, double share, double modelMillis, double modelHits) {
        Experiment model = on(map, MODEL).set("warm-up", warmUp);
        RunResult pooled = model.set("directory.placement", "pooled")
                .set("store.policy", "adaptive-lfu")
                .run()
                .get(0);

        double selfish = best(model.set("warm-up", "6h").set("duration", "6h"), "lfu");
        double carp = best(model.set("directory.lookup", "carp"), "two-phase");
        assertThat(pooled.metric("source_distance_ms")).isBetween(modelMillis, share * Math.min(selfish, carp));
        assertThat(pooled.metric("hit_ratio")).isCloseTo(modelHits, within(0.03));
    }

    /**
     * The model's selfish proxies all hold the most popular videos, so they have nothing to give each other. Its CARP
     * sends every miss through the owner, as a proxy that relays does. The model knows the popularity, and so is a
     * little better.
     */
    @ParameterizedTest
    @CsvSource({
        "Abilene.gml, none, 17.1, 0.46",
        "Abilene.gml, carp, 17.9, 0.77",
        "Geant2012.gml, none, 14.6, 0.46",
        "Geant2012.gml, carp, 11.2, 0.95"
    })
    void theRivalsAgreeWithTheStaticModel(String map, String lookup, double modelMillis, double modelHits) {
        RunResult rival = on(map, MODEL)
                .set("directory.lookup", lookup)
                .set("network.transfers", "timed")
                .set("directory.relay", true)
                .run()
                .get(0);

        assertThat(rival.metric("source_distance_ms")).isCloseTo(modelMillis, withinPercentage(4));
        assertThat(rival.metric("hit_ratio")).isCloseTo(modelHits, within(0.02));
    }

    @Test
    void onTheCampusTraceItIsNoWorseThanEitherRivalWithItsBestStore() {
        String[] stores = {"adaptive-lfu", "two-phase", "sieve", "lfu", "s3-fifo"};
        Experiment campus = on("Abilene.gml", "servers.capacity = 2GB, workload.size = 10MB")
                .set("workload.trace", ExternalTools.data("campus-youtube.csv").toString());

        assertThat(best(campus.set("directory.placement", "pooled"), "adaptive-lfu"))
                .isLessThanOrEqualTo(best(campus, stores))
                .isLessThanOrEqualTo(best(campus.set("directory.lookup", "carp"), stores));
    }
}
