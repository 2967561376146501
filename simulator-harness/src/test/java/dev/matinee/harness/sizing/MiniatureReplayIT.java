package dev.matinee.harness.sizing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.matinee.core.settings.Settings;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.harness.trace.TraceCache;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Tests the estimates from samples against replays of the whole trace, on a trace that is long enough to be sampled.
 */
class MiniatureReplayIT {
    @Test
    void estimatesLieCloseToTheExactFiguresAndStateTheirError(@TempDir Path folder) throws IOException {
        Random random = new Random(1);
        Path file = folder.resolve("trace.txt");
        try (Writer out = Files.newBufferedWriter(file)) {
            for (int row = 0; row < 2_100_000; row++) {
                int video = random.nextInt(1 + random.nextInt(1 + random.nextInt(400_000)));
                out.write(row + " " + video + " " + (1000 + video % 9000) + "\n");
            }
        }
        Settings settings = ScenarioSource.defaults()
                .set("workload.trace=" + file)
                .set("store.policy=s3-fifo")
                .resolve();
        TraceCache traces = new TraceCache(note -> {});
        List<CurvePoint> estimates = curve(settings, traces, false);
        List<CurvePoint> exact = curve(settings, traces, true);

        assertThat(exact).allMatch(CurvePoint::exact);
        assertThat(estimates).noneMatch(CurvePoint::exact);
        for (int i = 0; i < exact.size(); i++) {
            CurvePoint estimate = estimates.get(i);
            assertThat(estimate.byteHitRatioError()).isStrictlyBetween(0.0, 0.02);
            assertThat(estimate.hitRatio()).isCloseTo(exact.get(i).hitRatio(), within(estimate.hitRatioError()));
            assertThat(estimate.byteHitRatio())
                    .isCloseTo(exact.get(i).byteHitRatio(), within(estimate.byteHitRatioError()));
        }
    }

    private static List<CurvePoint> curve(Settings settings, TraceCache traces, boolean mustBeExact) {
        List<Long> capacities = List.of(50_000_000L, 200_000_000L, 600_000_000L);
        return new CacheSizer(settings, traces, capacities, mustBeExact, note -> {}, share -> {})
                .curve(capacities, OptionalDouble.empty(), note -> {})
                .points();
    }
}
