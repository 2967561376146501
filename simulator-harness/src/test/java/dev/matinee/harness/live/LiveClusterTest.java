package dev.matinee.harness.live;

import static dev.matinee.harness.Scenarios.metric;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.matinee.harness.Scenarios;
import dev.matinee.harness.engine.Result;
import dev.matinee.harness.engine.Run;
import dev.matinee.harness.engine.RunFailedException;
import dev.matinee.harness.scenario.Scenario;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Scenarios on real JVMs. */
class LiveClusterTest {
    private static final String TROUBLED_HOSTS = "network.loss=0.05; interval.disk-bandwidth=100Mb/s; "
            + "viewers={leave-share=0.2, pauses-per-hour=5, jumps-per-hour=5}; "
            + "script=[{at=10m, leave=host-2}, {at=15m, join=host-9}, {at=20m, join=host-2}]";

    private static final String TROUBLED_TREE = "hierarchy.rule=revenue-cost; network.loss=0.05; catalog.videos=300; "
            + "script=[{at=10m, leave=server-4}, {at=15m, leave=server-9}, {at=20m, join=server-4}]";

    private final List<String> notes = new ArrayList<>();

    @AfterEach
    void noJvmIsLeftBehind() {
        assertThat(ProcessHandle.current().children()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.2})
    void directoryInLockstepEqualsVirtualTime(double loss) {
        Result result = assertLockstepEqualsVirtualTime(
                latency -> smallDirectory("network.latency=" + latency, "network.loss=" + loss));

        result.metrics().asMap().forEach((name, count) -> {
            if (name.startsWith("outcomes.")) {
                assertThat(count.longValue()).as(name).isPositive();
            }
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"seed=1", TROUBLED_HOSTS})
    void intervalInLockstepEqualsVirtualTime(String changes) {
        Result result =
                assertLockstepEqualsVirtualTime(latency -> smallInterval("network.latency=" + latency, changes));

        assertThat(metric(result, "messages_by_type.evicted")).isPositive();
    }

    @ParameterizedTest
    @ValueSource(strings = {"hierarchy.rule=replan", TROUBLED_TREE})
    void fifteenServersInLockstepEqualVirtualTime(String changes) {
        String small = "cluster.jvms=3; duration=25m; workload.pattern-skew=1; catalog.videos=60; ";

        Result result = assertLockstepEqualsVirtualTime(latency ->
                Scenarios.shipped("hierarchy", (small + changes + "; network.latency=" + latency).split("; ")));

        assertThat(metric(result, "reallocations")).isPositive();
    }

    @Test
    void pacedStreamsEndOnTheMediaClock() {
        Scenario scenario =
                smallInterval("script=[{at=10m, leave=host-2}, {at=15m, join=host-9}]", "cluster={jvms=2, speed=200}");

        Result live = Scenarios.play(scenario, LiveStages.onChildren(notes::add));

        assertThat(live.failures()).isEmpty();
        // Were alarms lost, four times as many would play by the end. How late they ring is the machine's affair.
        assertThat(metric(live, "disk_streams_peak")).isBetween(50.0, 500.0);
    }

    private static Scenario smallInterval(String... changes) {
        String small =
                "cluster.jvms=3; warm-up=0; duration=25m; catalog.length=5m; catalog.videos=50; servers.capacity=20MB";
        return Scenarios.shipped("interval", (small + "; " + String.join("; ", changes)).split("; "));
    }

    @Test
    void aPacedRunAnswersEveryRequestAsVirtualTimeWould() {
        Scenario scenario = smallDirectory("network.loss=0.05", "cluster={jvms=2, speed=5000}");

        Result live = Scenarios.play(scenario, LiveStages.onChildren(notes::add));

        Result virtual = Scenarios.play(scenario);
        assertThat(live.failures()).isEmpty();
        // What a proxy keeps depends only on its own clients, so these hold however the messages race.
        for (String name : List.of("requests", "outcomes.direct_hit", "knapsacks")) {
            assertThat(metric(live, name)).as(name).isEqualTo(metric(virtual, name));
        }
        assertThat(metric(live, "outcomes.peer_hit")).isPositive();
    }

    @Test
    void aJvmThatDiesEndsTheRun() {
        DoubleConsumer killOne =
                share -> ProcessHandle.current().children().findFirst().ifPresent(ProcessHandle::destroyForcibly);

        assertThatThrownBy(() -> Run.play(smallDirectory("cluster.jvms=1"), LiveStages.onChildren(notes::add), killOne))
                .isInstanceOf(RunFailedException.class)
                .hasMessageContaining("ended during the run");
    }

    private Result assertLockstepEqualsVirtualTime(Function<String, Scenario> withLatency) {
        Set<Long> pids = new HashSet<>();
        Result live = Run.play(withLatency.apply("200ms"), LiveStages.onChildren(notes::add), share -> {
            if (pids.isEmpty()) {
                ProcessHandle.current().children().forEach(child -> pids.add(child.pid()));
            }
        });

        Result virtual = Scenarios.play(withLatency.apply("0"));
        assertThat(pids).hasSize(3);
        assertThat(live.digest()).isEqualTo(virtual.digest());
        Map<String, Number> expected = new HashMap<>(virtual.metrics().asMap());
        // This one is a formula over the scenario's latency, not a measurement.
        expected.put("mean_delay_ms", live.metrics().get("mean_delay_ms"));
        assertThat(live.metrics().asMap()).isEqualTo(expected);
        assertThat(live.failures()).isEmpty();
        return live;
    }

    private static Scenario smallDirectory(String... changes) {
        List<String> all = new ArrayList<>(
                List.of("cluster.jvms=3", "warm-up=0", "duration=45m", "servers.capacity=8GB", "catalog.videos=60"));
        all.addAll(List.of(changes));
        return Scenarios.shipped("directory", all.toArray(String[]::new));
    }
}
