package dev.matinee.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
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

    @Test
    void fiveCooperatingProxiesBeatOneOfTheirSize() throws IOException {
        JsonNode metrics =
                campus("--capacity", "1GB", "--set", "servers.count=5").at("/0/metrics");

        assertThat(metrics.get("misses").asLong()).isBetween(20_406L, 23_000L);
        assertThat(metrics.at("/outcomes/download_peer").asLong()).isPositive();
    }

    @Test
    void cloudPhysicsMatchesLibCacheSim(@TempDir Path folder) throws IOException {
        ByteBuffer records = ByteBuffer.wrap(Files.readAllBytes(Outside.data("cloudphysics.oracleGeneral.bin")))
                .order(ByteOrder.LITTLE_ENDIAN);
        List<String> rows = new ArrayList<>();
        for (int at = 0; at < records.limit(); at += 24) {
            rows.add(records.getInt(at) + "," + records.getLong(at + 4) + "," + records.getInt(at + 12));
        }
        String trace = Files.write(folder.resolve("trace.csv"), rows).toString();

        List<JsonNode> misses = Invocation.of(
                        "replay", trace, "--policy", "lru,size-max", "--capacity", "16MiB,128MiB,1GiB", "--json")
                .json()
                .findValues("misses");

        assertThat(misses.subList(0, 3)).map(JsonNode::asInt).containsExactly(95_095, 93_374, 71_704);
        // Which of two equal sizes goes first is each implementation's own choice.
        assertThat(misses.get(3).asInt()).isCloseTo(93_287, withinPercentage(1));
        assertThat(misses.get(4).asInt()).isCloseTo(80_211, withinPercentage(1));
        assertThat(misses.get(5).asInt()).isCloseTo(57_124, withinPercentage(1));
    }

    @ParameterizedTest
    @CsvSource({"star-wars-4, 12, 1.24e-7, 2.91e-6", "terminator-2, 15, 9.72e-9, 5.06e-6"})
    void admissionOfRealFrameTraces(String film, int streams, double loss, double lossWithOneMore) throws IOException {
        String trace = Outside.data("frames-" + film + ".txt").toString();

        JsonNode fit = Invocation.of("admission", trace, "--fps", "24", "--mean-rate", "2Mb/s", "--json")
                .json();

        assertThat(fit.get("max_streams").asInt()).isEqualTo(streams);
        assertThat(fit.get("loss").asDouble()).isCloseTo(loss, withinPercentage(1));
        assertThat(fit.get("loss_with_one_more").asDouble()).isCloseTo(lossWithOneMore, withinPercentage(1));
    }

    private static JsonNode campus(String... options) throws IOException {
        String trace = Outside.data("campus-youtube.csv").toString();
        Stream<String> command = Stream.of("replay", trace, "--policy", "lru", "--size", "10MB", "--json");
        return Invocation.of(Stream.concat(command, Stream.of(options)).toArray(String[]::new))
                .json()
                .get("runs");
    }
}
