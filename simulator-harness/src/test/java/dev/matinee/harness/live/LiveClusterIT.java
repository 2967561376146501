package dev.matinee.harness.live;

import static dev.matinee.harness.TestScenarios.metric;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.matinee.core.RunFailedException;
import dev.matinee.harness.TestScenarios;
import dev.matinee.harness.engine.RunDriver;
import dev.matinee.harness.engine.RunSummary;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.scenario.ScenarioSource;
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
        RunSummary live = RunDriver.run(smallDirectory("duration=10m"), LiveRuntimes.onChildren(notes::add), share -> {
            if (pids.isEmpty()) {
                ProcessHandle.current().children().forEach(child -> pids.add(child.pid()));
            }
        });

        assertThat(pids).hasSize(3);
        assertThat(live.digest())
                .isEqualTo(TestScenarios.run(smallDirectory("duration=10m", "network.latency=0"))
                        .digest());
    }

    private static Scenario smallBackbone(String... changes) {
        ScenarioSource source = TestScenarios.source("backbone")
                .setAll(List.of(
                        "sweep=none",
                        "cluster.jvms=2",
                        "warm-up=0",
                        "duration=2m",
                        "catalog.videos=60",
                        "servers.capacity=1GB",
                        "directory.placement=pooled",
                        "network.origin-bandwidth=800Mb/s",
                        "script=[{at = 30s, cut = [Cedar, Ginkgo]}, {at = 50s, leave = proxy-1}, "
                                + "{at = 70s, heal = [Cedar, Ginkgo]}]"));
        return TestScenarios.read(source, changes);
    }

    @Test
    void timedTransfersOnAMapEqualVirtualTimeInLockstep() {
        RunSummary live = TestScenarios.run(smallBackbone(), LiveRuntimes.onChildren(notes::add));
        RunSummary virtual = TestScenarios.run(smallBackbone("network.latency=0"));

        assertThat(live.digest()).isEqualTo(virtual.digest());
        for (String name : List.of(
                "delayed_hits", "first_byte_mean_ms", "transfer_mean_ms", "link_use.origin", "downloads_resumed")) {
            assertThat(metric(live, name)).as(name).isPositive().isEqualTo(metric(virtual, name));
        }
    }

    @Test
    void aPacedRunModelsTheSameTransfers() {
        RunSummary live = TestScenarios.run(smallBackbone("cluster.speed=20"), LiveRuntimes.onChildren(notes::add));
        RunSummary virtual = TestScenarios.run(smallBackbone());

        assertThat(live.failures()).isEmpty();
        assertThat(metric(live, "downloads_unfinished")).isZero();
        assertThat(metric(live, "delayed_hits")).isPositive();
        // A slow machine lets more proxies miss the same video at once, so only the least that is possible is certain.
        assertThat(metric(live, "bytes_sent_by_origin")).isGreaterThan(metric(virtual, "bytes_sent_by_origin") / 2);
        assertThat(metric(live, "transfer_mean_ms")).isGreaterThan(100e6 * 8 / 2e9 * 1000);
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
