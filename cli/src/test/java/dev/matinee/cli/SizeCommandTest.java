package dev.matinee.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code matinee size} gives the figures that {@code matinee replay} does. */
class SizeCommandTest {
    private static final String CAPACITIES = "1kB,30kB,70kB,200kB,555555,1MB,3MB,20MB";

    @TempDir
    Path folder;

    /** Writes 12,000 skewed requests for videos of 1 to 50 kB. With growth, some requests have a larger size. */
    private String trace(boolean sizesGrow) throws IOException {
        Random random = new Random(1);
        List<String> rows = new ArrayList<>(List.of("time,video,size"));
        for (int row = 0; row < 12_000; row++) {
            int video = random.nextInt(1 + random.nextInt(600));
            rows.add(row + "," + video + "," + (1000 + video * 7919 % 49_000) * (sizesGrow && row % 9 == 0 ? 2 : 1));
        }
        return Files.write(folder.resolve("trace.csv"), rows).toString();
    }

    private static JsonNode json(String command, String file, String options) throws IOException {
        return Invocation.of(Stream.concat(Stream.of(command, file, "--json"), Stream.of(options.split(" ")))
                        .toArray(String[]::new))
                .json();
    }

    /** Asserts that both commands give the same figures with these options, which must name a policy and capacities. */
    static void assertSizeEqualsReplay(String file, String options) throws IOException {
        JsonNode curve = json("size", file, options).get("curve");
        JsonNode runs = json("replay", file, options).get("runs");

        assertThat(curve.findValues("capacity_bytes")).isNotEmpty().isEqualTo(runs.findValues("servers.capacity"));
        for (String figure : List.of("misses", "hit_ratio", "byte_hit_ratio")) {
            assertThat(curve.findValues(figure)).as(figure).isEqualTo(runs.findValues(figure));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        false | --policy lru
        false | --policy lru --set warm-up=20m --set duration=2h
        false | --policy lru --slice 16kB
        true  | --policy lru
        true  | --policy lru --size-change new-version
        false | --policy s3-fifo
        false | --policy belady
        """)
    void theCurveIsThatOfReplaysEvenBelowTheLargestVideo(boolean sizesGrow, String options) throws IOException {
        assertSizeEqualsReplay(trace(sizesGrow), options + " --capacity " + CAPACITIES);
    }

    @ParameterizedTest
    @CsvSource({"lru, 0.5", "lru, 0.002", "fifo, 0.5"})
    void theCapacityForATargetReachesItAndOneByteLessDoesNot(String policy, double target) throws IOException {
        String file = trace(false);
        long least = json("size", file, "--policy " + policy + " --target " + target)
                .get("capacity_for_target_bytes")
                .asLong();
        List<JsonNode> ratios = json("replay", file, "--policy " + policy + " --capacity " + (least - 1) + "," + least)
                .findValues("byte_hit_ratio");

        assertThat(ratios.get(0).asDouble()).isLessThan(target);
        assertThat(ratios.get(1).asDouble()).isGreaterThanOrEqualTo(target);
    }

    @Test
    void aTargetThatFirstRequestsRuleOutHasNoCapacity() throws IOException {
        String file = trace(false);

        assertThat(json("size", file, "--target 99%")
                        .get("capacity_for_target_bytes")
                        .isNull())
                .isTrue();
        assertThat(Invocation.of("size", file, "--target", "0.99").out()).contains("No capacity reaches");
    }

    @Test
    void theDefaultCapacitiesRiseToTheWholeTrace() throws IOException {
        JsonNode result = json("size", trace(false), "--points 100");
        JsonNode last = result.get("curve").get(99);

        assertThat(result.get("curve").findValues("capacity_bytes"))
                .map(JsonNode::asLong)
                .hasSize(100)
                .isSorted()
                .doesNotHaveDuplicates();
        assertThat(last.get("misses")).isEqualTo(result.get("videos"));
        assertThat(last.get("byte_hit_ratio")).isEqualTo(result.get("best_byte_hit_ratio"));
    }

    @Test
    void theWarmUpIsTheShareOfRequestsBeforeTheCacheIsFull() throws IOException {
        String file =
                Files.writeString(folder.resolve("ids"), "a\nb\na\nc\na\n").toString();

        assertThat(json("size", file, "--capacity 1objects,2objects,3objects").findValuesAsText("warm_up_ratio"))
                .containsExactly("0.2", "0.6", "1.0");
        assertThat(Invocation.of("size", file).out()).contains("starts empty", "60.0% of the requests are the first");
    }

    @Test
    void theReportHasAPageAndATable() throws IOException {
        Path out = folder.resolve("report");
        Invocation size = Invocation.of("size", trace(false), "--json", "--out", out.toString());

        assertThat(out.resolve("results.json")).hasContent(size.out());
        assertThat(Files.readAllLines(out.resolve("curve.csv")))
                .hasSize(17)
                .first()
                .asString()
                .startsWith("capacity_bytes,misses,");
        assertThat(out.resolve("report.html")).content().contains("addCurveChart");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        --target=1.5                | --target: expected a ratio
        --points=0                  | --points: expected
        --points=5 --capacity=1GB   | does not go with --capacity
        --capacity=0                | --capacity: must be more than zero
        --policy=lru,fifo           | size takes one policy
        --set=servers.count=2       | size is for one cache
        --set=warm-up=1d            | nothing would be measured
        """)
    void aBadOptionIsRefused(String options, String message) throws IOException {
        Invocation size = Invocation.of(Stream.concat(Stream.of("size", trace(false)), Stream.of(options.split(" ")))
                .toArray(String[]::new));

        assertThat(size.status()).isEqualTo(Matinee.BAD_INPUT);
        assertThat(size.err()).contains(message);
    }
}
