package dev.matinee.harness.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.matinee.core.RunFailedException;
import dev.matinee.harness.TestScenarios;
import dev.matinee.harness.engine.RunDriver;
import dev.matinee.harness.engine.RunSummary;
import dev.matinee.harness.metrics.FailoverSummary;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.node.process.NodeProcess;
import dev.matinee.node.transport.Endpoint;
import dev.matinee.node.transport.FreePorts;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;

/** What an operator does to the nodes during an attached run gets a failover summary. */
class ManualFaultsIT {
    private static final int DURATION_SECONDS = 26;

    private final List<NodeProcess> nodes = new ArrayList<>();
    private final List<String> notes = new ArrayList<>();

    private void startCluster(int jvms) {
        FreePorts.find(jvms).forEach(port -> nodes.add(NodeProcess.start(port, jvms, false)));
        await().atMost(Duration.ofMinutes(2)).until(() -> addresses().size() == nodes.size());
        nodes.forEach(node -> node.join(addresses().subList(0, 1)));
    }

    @AfterEach
    void endCluster() {
        nodes.forEach(node -> node.jvm().kill().join());
    }

    @Execution(CONCURRENT)
    @Test
    void aPauseATerminationAndAKillAreEachSummarisedAndOfTwoNodesOnlyTheFirstIsNeeded() {
        startCluster(3);

        RunSummary result = runWith(Map.of(
                2, () -> nodes.get(0).jvm().pause(),
                4, () -> nodes.get(0).jvm().resume(),
                6, () -> nodes.get(2).jvm().terminate(),
                14, () -> nodes.get(1).jvm().kill().join()));

        assertThat(result.failures()).isEmpty();
        Map<String, FailoverSummary> byFault = new LinkedHashMap<>();
        result.failovers().forEach(failover -> byFault.put(failover.fault(), failover));
        assertThat(byFault.keySet()).containsOnly("silent jvm-1", "drain jvm-3", "silent jvm-2");
        assertThat(byFault.get("silent jvm-1").costs().asMap())
                .containsKey("time_to_revive_s")
                .doesNotContainKey("contents_kept");
        assertThat(byFault.get("drain jvm-3").servers()).containsExactly("proxy-3", "proxy-6");
        assertThat(byFault.get("drain jvm-3").costs().asMap()).containsEntry("contents_kept", 1.0);
        assertThat(nodes.get(2).jvm().whenEnded().join()).isZero();
        assertThat(byFault.get("silent jvm-2").costs().asMap())
                .containsKeys("time_to_detect_s", "time_to_revive_s")
                .containsEntry("contents_kept", 0.0)
                .containsEntry("unanswered", 0L);
    }

    @Execution(CONCURRENT)
    @Test
    void ofTwoNodesTheLossOfTheFirstEndsTheRunAsTheUserWasTold() {
        startCluster(2);

        assertThatThrownBy(
                        () -> runWith(Map.of(1, () -> nodes.get(0).jvm().kill().join())))
                .isInstanceOf(RunFailedException.class)
                .hasMessageContaining("jvm-2 was not with a majority");
        assertThat(notes).anyMatch(note -> note.contains("survives the loss of jvm-2, but not that of jvm-1"));
    }

    /** Runs a scenario without a script, and does each action when the run reaches its second of media time. */
    private RunSummary runWith(Map<Integer, Runnable> actionsBySecond) {
        NavigableMap<Integer, Runnable> actions = new TreeMap<>(actionsBySecond);
        Scenario scenario = TestScenarios.shipped(
                "failover",
                "script=[]",
                "warm-up=0",
                "duration=" + DURATION_SECONDS + "s",
                "cluster.jvms=" + addresses().size());
        return RunDriver.run(scenario, LiveRuntimes.attachedTo(addresses(), Endpoint.loopback(), notes::add), share -> {
            if (!actions.isEmpty() && share * DURATION_SECONDS >= actions.firstKey()) {
                actions.pollFirstEntry().getValue().run();
            }
        });
    }

    private List<String> addresses() {
        return nodes.stream().flatMap(node -> node.address().stream()).toList();
    }
}
