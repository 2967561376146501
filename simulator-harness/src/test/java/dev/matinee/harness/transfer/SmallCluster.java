package dev.matinee.harness.transfer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.settings.Micros;
import dev.matinee.harness.TestScenarios;
import dev.matinee.harness.engine.RunDriver;
import dev.matinee.harness.engine.RunSummary;
import dev.matinee.harness.engine.SimulatedRuntime;
import dev.matinee.harness.metrics.MessageEvent;
import dev.matinee.harness.metrics.RunListener;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.workload.Arrival;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Plays a few requests for videos of 100 MB on timed links, so that each time can be worked out by hand. */
final class SmallCluster {
    /** Three sites in a triangle. A and C are 5 ms apart by way of B, and 10 ms by their own link. */
    static final String TRIANGLE = """
            network.topology={ sites = [{ name = A }, { name = B }, { name = C }], links = [
              { from = A, to = B, km = 400 }, { from = B, to = C, km = 600 }, { from = A, to = C, km = 2000 }] }""";

    private final List<Arrival> arrivals = new ArrayList<>();
    private final List<String> settings = new ArrayList<>(List.of(
            "duration=1000s",
            "servers.count=3",
            "store.policy=lru",
            "network={transfers=timed, latency=0, origin-latency=0}"));
    /**
     * By the second at which it was asked for, how many seconds each download took from its request to its last byte.
     */
    private final Map<Integer, Double> seconds = new TreeMap<>();

    SmallCluster(String... changes) {
        settings.addAll(List.of(changes));
    }

    /** Has a client of the proxy with this number, from 1, ask for a video. */
    SmallCluster ask(int atSecond, int proxy, long video) {
        arrivals.add(new Arrival(atSecond * Micros.SECOND, proxy - 1, new Video(video, 100_000_000, 1_000_000)));
        return this;
    }

    Scenario scenario() {
        return TestScenarios.withArrivals(TestScenarios.of(settings.toArray(String[]::new)), arrivals);
    }

    /** Runs the requests, and checks that no invariant is broken. */
    RunSummary run() {
        RunSummary result = RunDriver.run(scenario(), SimulatedRuntime::open, share -> {}, new RunListener() {
            @Override
            public void onMessage(MessageEvent event) {}

            @Override
            public void onDownload(long arrivalMicros, long firstByteMicros, long transferMicros) {
                seconds.put(
                        (int) (arrivalMicros / Micros.SECOND),
                        (double) (firstByteMicros + transferMicros) / Micros.SECOND);
            }
        });
        assertThat(result.failures()).isEmpty();
        return result;
    }

    double secondsOf(int askedAtSecond) {
        return seconds.get(askedAtSecond);
    }
}
