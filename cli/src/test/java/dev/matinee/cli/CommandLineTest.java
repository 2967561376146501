package dev.matinee.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Options, output and exit statuses. */
class CommandLineTest {
    private String trace;

    @BeforeEach
    void writeTrace(@TempDir Path folder) throws IOException {
        trace = Files.writeString(folder.resolve("log.csv"), "time,video,size\n0,a,600\n1,b,600\n2,a,600\n")
                .toString();
    }

    @Test
    void jsonHasOneRunForEachPolicyAndCapacity() throws IOException {
        JsonNode json = run("replay TRACE --policy lru,two-phase --capacity 1kB,1.5kB --seed 9 --json")
                .json();

        assertThat(json.get("format").asInt()).isEqualTo(1);
        assertThat(json.findValuesAsText("store.policy")).containsExactly("lru", "lru", "two-phase", "two-phase");
        assertThat(json.findValuesAsText("servers.capacity")).containsExactly("1000", "1500", "1000", "1500");
        assertThat(json.findValuesAsText("misses")).containsExactly("3", "2", "2", "2");
        assertThat(json.at("/runs/0/seed").asInt()).isEqualTo(9);
        assertThat(json.at("/runs/0/digest").asText()).matches("[0-9a-f]{16}");
        assertThat(json.at("/runs/0/metrics/outcomes/download_home").asInt()).isEqualTo(3);
    }

    @Test
    void aFewRunsStandSideBySideAndManyOneToARow() {
        assertThat(run("replay TRACE --policy lru,two-phase --capacity 1kB").out())
                .containsPattern("store.policy +lru +two-phase\n")
                .containsPattern("\nbyte_hit_ratio +0.0000 +0.3333\n")
                .containsPattern("\nknapsacks +- +0\n");
        assertThat(run("replay TRACE --policy lru,two-phase --capacity 1kB,2kB,3kB")
                        .out())
                .hasLineCount(7)
                .containsPattern("\nlru +2 kB +3 +2 +0.3333 +0.3333 +1.2 kB +0.0000\n");
    }

    @Test
    void aFailedExpectationStillPrintsTheResults() {
        Invocation result = run("replay TRACE --policy lru --capacity 1kB --set expect=[\"misses<3\"]");

        assertThat(result.status()).isEqualTo(1);
        assertThat(result.out()).contains("misses");
        assertThat(result.err()).contains("expected misses<3, but misses is 3");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            rnu                                                   | The commands are: run, replay
            run                                                   | Missing required parameter: 'SCENARIO'
            run absent.conf                                       | absent.conf: no such file
            run .                                                 | .: is a directory
            run CONF --seed one                                   | --seed: seed: expected a whole number
            run CONF --speed 3                                     | need --live
            run CONF --live --jvms 0                              | --jvms: cluster.jvms: expected a whole number
            run CONF --live --speed 0                             | --speed: cluster.speed: expected a number
            run CONF --live --speed NaN                           | --speed: cluster.speed: expected
            chaos CONF --seeds 9..1                               | --seeds: expected a range
            node --port 70000                                     | expected a port from 0 to 65535
            node --key-store absent.p12                           | TLS needs --key-store, --trust-store
            run CONF --live --speed 2 --lockstep                  | not both
            run CONF --live --set store.policy=x                  | --set: store.policy: expected one of
            replay TRACE --policy lru,lur --capacity 1GB          | --policy: store.policy: expected one of
            replay TRACE --policy lru --capacity 1GB,lots         | --capacity: servers.capacity: expected a size
            replay TRACE --policy lru --capacity 1GB --format xml | --format: workload.format: expected one of
            replay TRACE --policy lru --capacity 1GB --columns tim=1 | Did you mean 'workload.columns.time'?
            """)
    void badInputGetsAMessageAndNoStackTrace(String command, String message) {
        Invocation result = run(command);

        assertThat(result.status()).isEqualTo(2);
        assertThat(result.out()).isEmpty();
        assertThat(result.err()).contains(message).doesNotContain("Exception", "\tat ");
    }

    private Invocation run(String command) {
        Map<String, String> files = Map.of("TRACE", trace, "CONF", Invocation.conf("directory"));
        return Invocation.of(Arrays.stream(command.split(" "))
                .map(word -> files.getOrDefault(word, word))
                .toArray(String[]::new));
    }
}
