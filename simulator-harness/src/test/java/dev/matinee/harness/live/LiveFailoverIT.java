package dev.matinee.harness.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.matinee.harness.TestScenarios;
import dev.matinee.harness.engine.ClusterRuntime;
import dev.matinee.harness.engine.RunSummary;
import dev.matinee.harness.metrics.FailoverSummary;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.node.transport.Endpoint;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Real kills, pauses and cuts. How quick the recovery is depends on the machine, and is measured, not tested. The runs
 * overlap, because each mostly waits for a JVM to be expelled.
 */
class LiveFailoverIT {
    private static final String SHORT_VIDEOS = "catalog={size=auto, length=10s, videos=50}";

    @AfterAll
    static void noProcessIsLeftBehind() {
        assertThat(ProcessHandle.current().children()).isEmpty();
    }

    @Execution(CONCURRENT)
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            directory | {at=2s, crash=jvm-1}, {at=14s, restart=jvm-1}
            interval  | {at=2s, pause=jvm-2}, {at=14s, resume=jvm-2}
            """)
    void aLostJvmsServersAreRevivedAndEveryRequestIsAnswered(String protocol, String steps) {
        Scenario scenario = TestScenarios.shipped(
                "failover",
                "protocol=" + protocol,
                SHORT_VIDEOS,
                "workload.requests-per-day=4e6",
                "warm-up=0",
                "duration=21s",
                "script=[" + steps + "]");

        runAndCompareWithVirtualTime(scenario, 2);
    }

    /**
     * The expelled servers leave alarms behind that nobody handles. If the end of the run waited a second for each with
     * the media clock stopped, the viewers of the last batches would seem to have waited for about 20 s.
     */
    @Execution(CONCURRENT)
    @Test
    void aJvmThatIsCutOffOneWayIsExpelledAndDoesNotHoldUpTheLastBatches() {
        Scenario scenario = TestScenarios.shipped(
                "hierarchy",
                "cluster={jvms=3, speed=1}",
                "catalog.length=15s",
                "hierarchy.batching-interval=1s",
                "workload={daily-curve=flat, requests-per-day=8e6}",
                "duration=20s",
                "script=[{at=2s, partition=[[jvm-2]], one-way=true}, {at=18s, heal=all}]");

        RunSummary result = runAndCompareWithVirtualTime(scenario, 5);

        assertThat(TestScenarios.metric(result, "answer_wait_max_ms")).isLessThan(10_000);
    }

    private static RunSummary runAndCompareWithVirtualTime(Scenario scenario, int lostServers) {
        RunSummary result = TestScenarios.run(scenario, OverlappingRuns::formCluster);

        assertThat(result.failures()).isEmpty();
        FailoverSummary virtual = TestScenarios.run(scenario).failovers().get(0);
        assertThat(result.failovers().get(0).servers()).hasSize(lostServers).isEqualTo(virtual.servers());
        assertThat(result.failovers().get(0).costs().asMap())
                .containsKey("time_to_revive_s")
                .containsOnlyKeys(virtual.costs().asMap().keySet());
        assertThat(TestScenarios.metric(result, "recoveries.server_restarted")).isEqualTo(lostServers);
        return result;
    }

    @Execution(CONCURRENT)
    @Test
    void whatAModeCannotDoIsRefusedBeforeAnyJvmStarts() {
        Scenario lockstep = TestScenarios.shipped("failover", "cluster.speed=lockstep");
        ClusterRuntime.Factory attached = LiveRuntimes.attachedTo(List.of(), Endpoint.loopback(), note -> {});

        assertThatThrownBy(() -> TestScenarios.run(lockstep, LiveRuntimes.onChildren(note -> {})))
                .hasMessageContaining("lockstep cannot take this step");
        Scenario hasty = TestScenarios.shipped(
                "failover", "script=[{at=1s, crash=jvm-1}, {at=2s, restart=jvm-1}, {at=3s, crash=jvm-2}]");
        assertThatThrownBy(() -> TestScenarios.run(hasty, LiveRuntimes.onChildren(note -> {})))
                .hasMessageContaining("still be rejoining");
        assertThatThrownBy(() -> TestScenarios.run(TestScenarios.shipped("failover"), attached))
                .hasMessageContaining("only to JVMs that the run started");
    }
}
