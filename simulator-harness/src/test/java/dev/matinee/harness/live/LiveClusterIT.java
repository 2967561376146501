package dev.matinee.harness.live;

import static dev.matinee.harness.TestScenarios.metric;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.matinee.core.RunFailedException;
import dev.matinee.harness.TestScenarios;
import dev.matinee.harness.engine.RunDriver;
import dev.matinee.harness.engine.RunSummary;
import dev.matinee.harness.scenario.Scenario;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.DoubleConsumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Scenarios on JVMs that the run starts itself. */
class LiveClusterIT {
    private final List<String> notes = new ArrayList<>();

    @AfterEach
    void noJvmIsLeftBehind() {
        assertThat(ProcessHandle.current().children()).isEmpty();
    }

    @Test
    void aLockstepRunOnItsOwnThreeJvmsEqualsVirtualTime() {
        Set<Long> pids = new HashSet<>();
        RunSummary live = RunDriver.run(smallDirectory("duration=3m"), LiveRuntimes.onChildren(notes::add), share -> {
            if (pids.isEmpty()) {
                ProcessHandle.current().children().forEach(child -> pids.add(child.pid()));
            }
        });

        assertThat(pids).hasSize(3);
        assertThat(live.digest())
                .isEqualTo(TestScenarios.run(smallDirectory("duration=3m", "network.latency=0"))
                        .digest());
    }

    static Scenario smallInterval(String... changes) {
        String small =
                "cluster.jvms=3; warm-up=0; duration=25m; catalog.length=5m; catalog.videos=50; servers.capacity=20MB";
        return TestScenarios.shipped("interval", (small + "; " + String.join("; ", changes)).split("; "));
    }

    @Test
    void aPacedRunAnswersEveryRequestAsVirtualTimeWould() {
        Scenario scenario = smallDirectory("network.loss=0.05", "cluster={jvms=2, speed=5000}");

        RunSummary live = TestScenarios.run(scenario, LiveRuntimes.onChildren(notes::add));

        RunSummary virtual = TestScenarios.run(scenario);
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

        assertThatThrownBy(() ->
                        RunDriver.run(smallDirectory("cluster.jvms=1"), LiveRuntimes.onChildren(notes::add), killOne))
                .isInstanceOf(RunFailedException.class)
                .hasMessageContaining("ended during the run");
    }

    static Scenario smallDirectory(String... changes) {
        List<String> all = new ArrayList<>(
                List.of("cluster.jvms=3", "warm-up=0", "duration=45m", "servers.capacity=8GB", "catalog.videos=60"));
        all.addAll(List.of(changes));
        return TestScenarios.shipped("directory", all.toArray(String[]::new));
    }
}
