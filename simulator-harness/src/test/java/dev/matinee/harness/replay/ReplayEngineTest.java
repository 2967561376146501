package dev.matinee.harness.replay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.matinee.core.policy.StorePolicyRegistry;
import dev.matinee.core.settings.Micros;
import dev.matinee.harness.TestScenarios;
import dev.matinee.harness.engine.RunSummary;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.scenario.ScenarioSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The fast path of replay gives what the event-driven engine gives for the same scenario. */
class ReplayEngineTest {
    /** Longer than the gap between some requests, so that several are under way at once in the engine. */
    private static final int LATENCY_MILLIS = 1700;

    private static final String STORED = "stored_bytes_mean";

    @TempDir
    Path folder;

    static Stream<String> policies() {
        return StorePolicyRegistry.names().stream().filter(name -> !name.equals("belady"));
    }

    private Scenario scenario(String policy, boolean inOrder, String... changes) throws IOException {
        Random random = new Random(1);
        List<String> rows = new ArrayList<>();
        for (int row = 0; row < 9000; row++) {
            int video = random.nextInt(1 + random.nextInt(300));
            rows.add((inOrder || row < 8000 ? row / 3 : random.nextInt(3000)) + "," + video + ","
                    + (video % 17 + 1) * 700_000);
        }
        ScenarioSource source = ScenarioSource.defaults()
                .set("workload.trace=" + Files.write(folder.resolve("trace.csv"), rows))
                .setAll(List.of(
                        "store.policy=" + policy,
                        "servers.capacity=300MB",
                        "network.latency=" + LATENCY_MILLIS + "ms",
                        "warm-up=5m"));
        return TestScenarios.read(source, changes);
    }

    private static RunSummary fastPath(Scenario scenario) {
        return ReplayEngine.replay(
                        ReplayEngine.fastPathTraceOf(scenario).orElseThrow(), List.of(scenario), 2, share -> {})
                .get(0);
    }

    @ParameterizedTest
    @MethodSource("policies")
    void everyPolicyGivesTheEnginesDigestAndMetrics(String policy) throws IOException {
        RunSummary fast = assertSameAsTheEngine(scenario(policy, true));

        assertThat(TestScenarios.metric(fast, "requests")).isEqualTo(9000 - 900);
        assertThat(TestScenarios.metric(fast, "answer_wait_max_ms")).isEqualTo(2 * LATENCY_MILLIS);
    }

    @ParameterizedTest
    @MethodSource("policies")
    void withNoLatencyEvenTheMeanOfTheStoredBytesIsTheEngines(String policy) throws IOException {
        Scenario scenario = scenario(policy, true, "network.latency=0", "duration=10m");

        assertThat(fastPath(scenario).metrics().asMap())
                .isEqualTo(TestScenarios.run(scenario).metrics().asMap());
    }

    /**
     * Every figure must be equal but one. The fast path dates a change of the store at the request, and the engine one
     * latency later. That moves the mean of the stored bytes by at most the capacity times the latency over the
     * duration.
     */
    private static RunSummary assertSameAsTheEngine(Scenario scenario) {
        RunSummary fast = fastPath(scenario);
        RunSummary engine = TestScenarios.run(scenario);
        double measuredMillis = (double) (scenario.endMicros() - scenario.warmUpMicros()) / Micros.MILLISECOND;

        assertThat(fast.digest()).isEqualTo(engine.digest());
        assertThat(withoutStoredBytes(fast)).isEqualTo(withoutStoredBytes(engine));
        assertThat(TestScenarios.metric(fast, STORED))
                .isCloseTo(TestScenarios.metric(engine, STORED), within(300e6 * LATENCY_MILLIS / measuredMillis));
        return fast;
    }

    private static Map<String, Number> withoutStoredBytes(RunSummary run) {
        Map<String, Number> metrics = new HashMap<>(run.metrics().asMap());
        metrics.remove(STORED);
        return metrics;
    }

    @Test
    void aTraceThatTurnsOutToBeOutOfOrderIsPlayedAgainSorted() throws IOException {
        assertSameAsTheEngine(scenario("lru", false, "duration=40m", "catalog.bit-rate=[1Mb/s, 9Gb/s]"));
    }

    @Test
    void requestsForPartsOfSlicesGiveTheEnginesFigures() throws IOException {
        Random random = new Random(1);
        Stream<String> rows = IntStream.range(0, 3000)
                .mapToObj(row -> row + "," + random.nextInt(9) + "," + random.nextInt(1, 3_000_000) + ","
                        + random.nextInt(90_000_000));
        Path file = Files.write(
                folder.resolve("ranges.csv"),
                Stream.concat(Stream.of("time,video,size,range_start"), rows).toList());

        RunSummary fast = assertSameAsTheEngine(scenario("lru", true, "workload.trace=" + file));

        assertThat(TestScenarios.metric(fast, "byte_hit_ratio")).isBetween(0.1, 0.9);
    }

    @Test
    void beladyBeatsEveryWholeVideoPolicyOnEqualSizesAndRunsNowhereElse() throws IOException {
        double fewest = TestScenarios.metric(fastPath(scenario("belady", true, "workload.size=10MB")), "misses");

        for (String policy : List.of("lru", "fifo", "lfu", "gdsf", "sieve", "s3-fifo", "w-tinylfu", "two-phase")) {
            assertThat(TestScenarios.metric(fastPath(scenario(policy, true, "workload.size=10MB")), "misses"))
                    .as(policy)
                    .isGreaterThan(fewest);
        }
        assertThatThrownBy(() -> TestScenarios.run(scenario("belady", true, "servers.count=2")))
                .hasMessageContaining("must be told the future");
    }
}
