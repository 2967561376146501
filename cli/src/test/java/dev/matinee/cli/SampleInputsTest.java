package dev.matinee.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Replays the small files in {@code src/test/inputs}. Each is made up in the shape of a kind of real log or public
 * trace, and has figures that can be worked out by hand.
 */
class SampleInputsTest {
    private static String input(String name) {
        return Invocation.ROOT.resolve("cli/src/test/inputs/" + name).toString();
    }

    private static Invocation replay(String name, String capacity, String... options) {
        return Invocation.of(Stream.concat(
                        Stream.of("replay", input(name), "--policy", "lru", "--capacity", capacity, "--json"),
                        Stream.of(options))
                .toArray(String[]::new));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        ranges-206.log        | 2MiB     | 20 | 20 | 20971520 | 20
        w3c-ranges.log        | 2MiB     | 20 | 20 | 20971520 | 20
        ranges-206.log        | 2objects | 20 | 20 | 20       | 20
        arc-shape.lis         | 2objects | 6  | 5  | 6        | 3
        twitter-shape.csv     | 2500     | 6  | 6  | 10048    | 3
        cachelib-shape.csv    | 1GB      | 12 | 3  | 20000    | 3
        status-columns.csv    | 1GB      | 3  | 2  | 4000     | 2
        iis-quoted-cookie.log | 1GB      | 6  | 3  | 10000    | 3
        iis-no-bytes.log      | 2objects | 6  | 5  | 6        | 3
        caddy-shape.jsonl     | 3000     | 6  | 5  | 10000    | 3
        flat-shape.jsonl      | 3000     | 6  | 5  | 10000    | 3
        lancache-shape.log    | 3000     | 6  | 5  | 10000    | 3
        haproxy-shape.log     | 3000     | 6  | 5  | 10000    | 3
        alb-shape.log         | 3000     | 6  | 5  | 10000    | 3
        syslog-prefix.log     | 3000     | 6  | 5  | 10000    | 3
        """)
    void aFileGivesItsRightFiguresWithNoOptions(
            String name, String capacity, int requests, int misses, int bytes, int videos) throws IOException {
        JsonNode replayed = replay(name, capacity).json();
        JsonNode inspected = Invocation.of("inspect", input(name), "--json").json();

        assertThat(replayed.findValue("requests").asInt()).isEqualTo(requests);
        assertThat(replayed.findValue("misses").asInt()).isEqualTo(misses);
        assertThat(replayed.findValue("bytes_requested").asInt()).isEqualTo(bytes);
        assertThat(inspected.get("requests").asInt()).isEqualTo(requests);
        assertThat(inspected.get("videos").asInt()).isEqualTo(videos);
    }

    @ParameterizedTest
    @ValueSource(strings = {"size-changes.csv", "aborted-first.log"})
    void growingSizesAreNotedAndCanBeNewVersions(String name) throws IOException {
        Invocation kept = replay(name, "2kB");
        Invocation versioned = replay(name, "2kB", "--size-change", "new-version");

        assertThat(kept.json().findValue("misses").asInt()).isEqualTo(1);
        assertThat(kept.err()).contains("sizes grow", "99.98% of the hit bytes", "--size-change new-version");
        assertThat(versioned.json().findValue("misses").asInt()).isEqualTo(4);
        assertThat(versioned.err()).doesNotContain("sizes grow");
    }

    @Test
    void growingSizesAreNotedWithSeveralProxiesToo() {
        assertThat(replay("aborted-first.log", "2kB", "--set", "servers.count=3")
                        .err())
                .contains("99.98% of the hit bytes");
    }

    @Test
    void aDoubtfulTableIsRefusedWithAdviceThatWorks() throws IOException {
        Invocation refused = replay("umass-shape.dat", "2objects");
        String columns = refused.err().strip().replaceFirst("(?s).*--columns (\\S+).*", "$1");

        assertThat(refused.status()).isEqualTo(Matinee.BAD_INPUT);
        assertThat(refused.err()).containsPattern("1 +2 +3 +4 +5 +6\n +1700000000.25 +192.0.2.1 .* clip-a");
        assertThat(replay("umass-shape.dat", "2objects", "--columns", columns)
                        .json()
                        .findValue("misses")
                        .asInt())
                .isEqualTo(5);
    }

    @Test
    void cacheLibsCountsApplyWhenColumnsAreNamedToo() throws IOException {
        Invocation named = replay("cachelib-shape.csv", "1GB", "--columns", "time=op_time,video=key,size=size");

        assertThat(named.json().findValue("requests").asInt()).isEqualTo(12);
    }

    @Test
    void aLogWithNoSizesSaysSo() throws IOException {
        Invocation refused = replay("iis-no-bytes.log", "1GB");

        assertThat(refused.status()).isEqualTo(Matinee.BAD_INPUT);
        assertThat(refused.err()).contains("has no sizes", "--size");
        assertThat(replay("iis-no-bytes.log", "1GB", "--size", "1MB")
                        .json()
                        .findValue("misses")
                        .asInt())
                .isEqualTo(3);
    }

    @Test
    void replayNeedsNoOptionsEvenWithoutSizes() throws IOException {
        JsonNode sized =
                Invocation.of("replay", input("flat-shape.jsonl"), "--json").json();
        Invocation counted = Invocation.of("replay", input("iis-no-bytes.log"));

        assertThat(sized.findValuesAsText("store.policy"))
                .contains("lru", "s3-fifo")
                .hasSize(12);
        assertThat(sized.findValuesAsText("servers.capacity")).startsWith("60", "600", "3000");
        assertThat(counted.out()).contains("1 objects");
        assertThat(counted.err()).contains("has no sizes, so each video counts as one byte");
        assertThat(Invocation.of("inspect", input("iis-no-bytes.log"), "--json")
                        .json()
                        .has("distinct_bytes"))
                .isFalse();
    }

    @Test
    void aShareOfTheDistinctBytesIsACapacity() throws IOException {
        assertThat(replay("flat-shape.jsonl", "50%").json())
                .isEqualTo(replay("flat-shape.jsonl", "3000").json());
        assertThat(replay("flat-shape.jsonl", "0%").err()).contains("--capacity", "a share above 0%");
    }

    @Test
    void aPolicyOrCapacityThatIsSetAsAKeyReplacesTheDefaults() throws IOException {
        JsonNode runs = Invocation.of(
                        "replay",
                        input("flat-shape.jsonl"),
                        "--set=store.policy=fifo",
                        "--sweep=servers.capacity=1kB,2kB",
                        "--json")
                .json()
                .get("runs");

        assertThat(runs).hasSize(2);
    }

    static Stream<String> inputs() throws IOException {
        try (Stream<Path> files = Files.list(Path.of(input("")))) {
            return files.map(Path::toString).sorted().toList().stream();
        }
    }

    @ParameterizedTest
    @MethodSource("inputs")
    void aTraceGivenToRunIsPointedToReplay(String file) {
        Invocation run = Invocation.of("run", file);

        assertThat(run.status()).isEqualTo(Matinee.BAD_INPUT);
        assertThat(run.err()).contains("is a trace, not a scenario", "matinee replay " + file);
    }

    @ParameterizedTest
    @MethodSource("dev.matinee.cli.ManualTest#scenarios")
    void aScenarioGivenToReplayIsPointedToRun(Path file) {
        Invocation replay = Invocation.of("replay", file.toString());

        assertThat(replay.status()).isEqualTo(Matinee.BAD_INPUT);
        assertThat(replay.err()).contains("is a scenario, not a trace", "matinee run " + file);
    }
}
