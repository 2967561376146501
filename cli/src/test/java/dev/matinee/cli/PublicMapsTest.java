package dev.matinee.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.topology.ShortestPaths;
import dev.matinee.core.topology.SiteMap;
import dev.matinee.harness.topology.MapInliner;
import java.io.IOException;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The right answers for the public maps, and for delayed hits in the public trace. */
class PublicMapsTest {
    @ParameterizedTest
    @CsvSource({"Abilene.gml, 11, 14, 10.479, 24.122", "Geant2012.gml, 37, 58, 9.851, 27.986"})
    void aMapHasItsKnownDistances(String file, int sites, int links, double meanMillis, double longestMillis) {
        String path = ExternalTools.data("topologies/" + file).toString();
        SiteMap map = SiteMap.read(MapInliner.inline(Settings.parse("").with(SiteMap.KEY, path)))
                .orElseThrow();
        ShortestPaths paths = new ShortestPaths(map, Set.of());

        double meanMicros = IntStream.range(0, sites * sites)
                .mapToLong(pair -> paths.latencyMicros(pair / sites, pair % sites))
                .average()
                .orElseThrow();
        assertThat(map.sites()).hasSize(sites);
        assertThat(map.links()).hasSize(links);
        assertThat(meanMicros / 1000).isCloseTo(meanMillis, within(0.0005));
        assertThat(paths.longestMicros() / 1000.0).isEqualTo(longestMillis);
    }

    @ParameterizedTest
    @CsvSource({"10s, 71, 5083.8", "60s, 221, 30725.6"})
    void aDistantOriginTurnsHitsIntoDelayedHits(String latency, int delayedHits, double waitMillis) throws IOException {
        JsonNode metrics = Invocation.of(
                        "replay",
                        ExternalTools.data("campus-youtube.csv").toString(),
                        "--size=10MB",
                        "--policy=lru",
                        "--capacity=1PB",
                        "--set=network.transfers=timed",
                        "--set=network.origin-latency=" + latency,
                        "--json")
                .json()
                .at("/runs/0/metrics");

        assertThat(metrics.get("misses").asInt()).isEqualTo(13_449);
        assertThat(metrics.get("delayed_hits").asInt()).isEqualTo(delayedHits);
        // The client's request and its first byte each take the default latency of 1 ms.
        assertThat(metrics.get("first_byte_mean_ms").asDouble()).isCloseTo(waitMillis + 2, within(0.05));
    }
}
