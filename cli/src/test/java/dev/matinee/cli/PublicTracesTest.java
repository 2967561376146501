package dev.matinee.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Public traces whose right answers come from other implementations. */
class PublicTracesTest {

    @Test
    void campusYouTubeThroughOneProxy() throws IOException {
        JsonNode runs = campus("--capacity", "1GB,10GB");

        assertThat(runs.findValuesAsText("requests")).containsExactly("26529", "26529");
        assertThat(runs.findValuesAsText("misses")).containsExactly("23830", "20406");
        assertThat(runs.findValuesAsText("bytes_from_origin")).containsExactly("238300000000", "204060000000");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        campus-youtube.csv             | --size 10MB --capacity 5MB,10MB,100MB,555MB,1GB,3GB,10GB,25GB,80GB,200GB
        web-access.log                 | --capacity 1MB,10MB,100MB
        cloudphysics.oracleGeneral.bin | --capacity 16MiB,1GiB
        """)
    void sizeGivesExactlyWhatReplayDoes(String trace, String options) throws IOException {
        SizeCommandTest.assertSizeEqualsReplay(ExternalTools.data(trace).toString(), "--policy lru " + options);
    }

    @Test
    void fiveCooperatingProxiesBeatOneOfTheirSize() throws IOException {
        JsonNode metrics =
                campus("--capacity", "1GB", "--set", "servers.count=5").at("/0/metrics");

        assertThat(metrics.get("misses").asLong()).isBetween(20_406L, 23_000L);
        assertThat(metrics.at("/outcomes/download_peer").asLong()).isPositive();
    }

    /** The expected misses are libCacheSim's own, at 16 MiB, 128 MiB and 1 GiB. */
    @ParameterizedTest
    @CsvSource({
        "lru, 95095, 93374, 71704",
        "fifo, 95473, 93403, 72140",
        "lfu, 93788, 91699, 64376",
        "sieve, 93788, 91699, 64376",
        "gdsf, 93534, 89068, 58721",
        "s3-fifo, 93784, 89307, 70355",
        "belady, 91596, 79256, 48974"
    })
    void cloudPhysicsHasExactlyTheMissesOfLibCacheSim(String policy, int small, int medium, int large)
            throws IOException {
        assertThat(cloudPhysicsMisses(policy)).containsExactly(small, medium, large);
    }

    /** Among videos of the largest size, libCacheSim evicts another than we do. */
    @Test
    void sizeMaxIsAsNearToLibCacheSimAsTheManualSays() throws IOException {
        assertThat(cloudPhysicsMisses("size-max"))
                .containsExactly(93_201, 80_153, 57_039)
                .zipSatisfy(
                        List.of(93_287, 80_211, 57_124),
                        (ours, theirs) -> assertThat(ours).isCloseTo(theirs, withinPercentage(0.15)));
    }

    private static List<Integer> cloudPhysicsMisses(String policy) throws IOException {
        String trace = ExternalTools.data("cloudphysics.oracleGeneral.bin").toString();
        return Invocation.of("replay", trace, "--policy", policy, "--capacity", "16MiB,128MiB,1GiB", "--json")
                .json()
                .findValues("misses")
                .stream()
                .map(JsonNode::asInt)
                .toList();
    }

    @Test
    void aWebLogThatIsOutOfOrder() throws IOException {
        Invocation result = Invocation.of(
                "replay",
                ExternalTools.data("web-access.log").toString(),
                "--policy",
                "lru",
                "--capacity",
                "10MB",
                "--json");

        JsonNode metrics = result.json().at("/runs/0/metrics");
        assertThat(Stream.of("requests", "misses", "bytes_from_origin")
                        .map(name -> metrics.get(name).asLong()))
                .containsExactly(8956L, 3135L, 2_545_393_833L);
        assertThat(result.err()).contains("other method", "other status");
    }

    @ParameterizedTest
    @CsvSource({"star-wars-4, 12, 1.24e-7, 2.91e-6", "terminator-2, 15, 9.72e-9, 5.06e-6"})
    void admissionOfRealFrameTraces(String film, int streams, double loss, double lossWithOneMore) throws IOException {
        String trace = ExternalTools.data("frames-" + film + ".txt").toString();

        JsonNode fit = Invocation.of("admission", trace, "--fps", "24", "--mean-rate", "2Mb/s", "--json")
                .json();

        assertThat(fit.get("max_streams").asInt()).isEqualTo(streams);
        // The known answers have only three significant digits.
        assertThat(fit.get("loss").asDouble()).isCloseTo(loss, withinPercentage(0.5));
        assertThat(fit.get("loss_with_one_more").asDouble()).isCloseTo(lossWithOneMore, withinPercentage(0.5));
    }

    private static JsonNode campus(String... options) throws IOException {
        String trace = ExternalTools.data("campus-youtube.csv").toString();
        Stream<String> command = Stream.of("replay", trace, "--policy", "lru", "--size", "10MB", "--json");
        return Invocation.of(Stream.concat(command, Stream.of(options)).toArray(String[]::new))
                .json()
                .get("runs");
    }
}
