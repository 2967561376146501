package dev.matinee.harness.sizing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.matinee.harness.TestScenarios;
import dev.matinee.harness.engine.RunSummary;
import dev.matinee.harness.replay.ReplayEngine;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.harness.trace.Trace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests the bounds that one pass gives for a trace whose sizes change, against replays through the real store. */
class LruPassTest {
    private static final long[] CAPACITIES = {60_000, 200_000, 1_000_000, 4_000_000, 50_000_000};

    @ParameterizedTest
    @CsvSource({"20, true", "15000, false"})
    void aReplayLiesWithinTheBoundsWhichAreCloseOnlyIfSizesChangeLittle(
            int jitterBytes, boolean areClose, @TempDir Path folder) throws IOException {
        Random random = new Random(1);
        List<String> rows = new ArrayList<>(List.of("time,video,size"));
        for (int row = 0; row < 20_000; row++) {
            int video = random.nextInt(1 + random.nextInt(500));
            rows.add(row + "," + video + ","
                    + (5000 + video * 7919 % 20_000 + (row < 6000 ? 0 : random.nextInt(jitterBytes))));
        }
        ScenarioSource source = ScenarioSource.defaults()
                .set("workload.trace=" + Files.write(folder.resolve("trace.csv"), rows))
                .set("store.policy=lru");
        Scenario scenario = TestScenarios.read(source);
        Trace trace = ReplayEngine.fastPathTraceOf(scenario).orElseThrow();
        LruPass pass = new LruPass(scenario.duration(), CAPACITIES);
        trace.blocks().forEach(pass);

        assertThat(pass.isExact()).isFalse();
        assertThat(pass.hasCloseBounds()).isEqualTo(areClose);
        assertThat(pass.points()).hasSize(CAPACITIES.length).allSatisfy(point -> {
            Scenario sized = TestScenarios.read(source, "servers.capacity=" + point.capacityBytes());
            RunSummary run =
                    ReplayEngine.replay(trace, List.of(sized), 1, share -> {}).get(0);
            assertThat(TestScenarios.metric(run, "hit_ratio"))
                    .isCloseTo(point.hitRatio(), within(point.hitRatioError() + 1e-12));
            assertThat(TestScenarios.metric(run, "byte_hit_ratio"))
                    .isCloseTo(point.byteHitRatio(), within(point.byteHitRatioError() + 1e-12));
        });
    }
}
