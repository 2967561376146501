package dev.matinee.harness.live;

import static dev.matinee.harness.TestScenarios.metric;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;
import static org.junit.jupiter.api.parallel.ResourceAccessMode.READ;

import dev.matinee.core.settings.Micros;
import dev.matinee.harness.TestScenarios;
import dev.matinee.harness.engine.RunDriver;
import dev.matinee.harness.engine.RunSummary;
import dev.matinee.harness.engine.SimulatedRuntime;
import dev.matinee.harness.metrics.FailoverSummary;
import dev.matinee.harness.metrics.MessageEvent;
import dev.matinee.harness.scenario.Scenario;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ResourceLock;

/**
 * Each step of a script does on real JVMs what it does in virtual time. {@link LiveFailoverIT} has the faults that last
 * until a JVM is expelled. How long anything takes depends on the machine, and is measured, not tested.
 */
class LiveStepsIT {
    /** The test of short faults needs the machine to itself. The others can share it. */
    private static final String PROCESSORS = "processors";

    /** Each of these steps is in force for {@link #FAULT_MICROS}, which is too short for any server to be suspected. */
    private static final List<List<String>> SHORT_FAULTS = List.of(
            List.of("partition = [[jvm-1]], one-way = true", "heal = all"),
            List.of("loss = 1", "loss = 0"),
            List.of("partition = [[jvm-1, jvm-3]], one-way = true", "heal = all"),
            List.of("leave = proxy-3", "join = proxy-3"),
            List.of("partition = [[jvm-2]]", "heal = all"),
            List.of("duplication = 1", "duplication = 0"),
            List.of("pause = jvm-3", "resume = jvm-3"),
            List.of("delay = 1m", "delay = 0"));

    private static final long FAULT_MICROS = 1_800 * Micros.MILLISECOND;
    private static final long PERIOD_MICROS = 2_300 * Micros.MILLISECOND;

    /** The messages this close to a step are left out, since the driver hears of each a little after it was sent. */
    private static final long MARGIN_MICROS = 600 * Micros.MILLISECOND;

    @AfterAll
    static void noProcessIsLeftBehind() {
        assertThat(ProcessHandle.current().children()).isEmpty();
    }

    /** Under ICP, every miss sends a query to every peer, and a reply proves that a query has arrived. */
    @ResourceLock(PROCESSORS)
    @Test
    void aShortFaultAffectsTheSameLinksInTheSameDirections() {
        List<String> steps = new ArrayList<>();
        for (int i = 0; i < SHORT_FAULTS.size(); i++) {
            steps.add("{at=" + startOf(i) + "us, " + SHORT_FAULTS.get(i).get(0) + "}");
            steps.add("{at=" + (startOf(i) + FAULT_MICROS) + "us, "
                    + SHORT_FAULTS.get(i).get(1) + "}");
        }
        Scenario scenario = TestScenarios.shipped(
                "failover",
                "servers.count=3",
                "directory.lookup=icp",
                "workload={zipf-exponent=0, requests-per-day=8e6}",
                "warm-up=0",
                "duration=" + startOf(SHORT_FAULTS.size()) + "us",
                "script=" + steps);
        List<MessageEvent> live = new ArrayList<>();
        List<MessageEvent> virtual = new ArrayList<>();

        assertThat(RunDriver.run(scenario, LiveRuntimes.onChildren(note -> {}), share -> {}, live::add)
                        .failures())
                .isEmpty();
        RunDriver.run(scenario, SimulatedRuntime::open, share -> {}, virtual::add);

        for (int i = 0; i < SHORT_FAULTS.size(); i++) {
            assertThat(trafficDuring(i, live)).as(SHORT_FAULTS.get(i).get(0)).isEqualTo(trafficDuring(i, virtual));
        }
        assertThat(trafficDuring(0, live))
                .as("what the cut-off side is sent arrives")
                .contains("1>0 query", "0>1 query_reply lost")
                .doesNotContain("1>0 query_reply");
        assertThat(IntStream.range(0, SHORT_FAULTS.size()).mapToObj(i -> trafficDuring(i, virtual)))
                .doesNotHaveDuplicates();
    }

    private static long startOf(int fault) {
        return (fault + 1) * PERIOD_MICROS;
    }

    /** Returns which kinds of lookup message went which way and were lost, and whether each query got two replies. */
    private static Set<String> trafficDuring(int fault, List<MessageEvent> events) {
        List<MessageEvent> lookups = events.stream()
                .filter(event -> event.type().startsWith("query"))
                .filter(event -> event.atMicros() > startOf(fault) + MARGIN_MICROS
                        && event.atMicros() < startOf(fault) + FAULT_MICROS)
                .toList();
        Set<String> traffic = lookups.stream()
                .map(event -> event.from() + ">" + event.to() + " " + event.type() + (event.lost() ? " lost" : ""))
                .collect(Collectors.toCollection(TreeSet::new));
        long queries =
                lookups.stream().filter(event -> event.type().equals("query")).count();
        if (lookups.size() - queries > 1.5 * queries) {
            traffic.add("two replies to a query");
        }
        return traffic;
    }

    @Execution(CONCURRENT)
    @ResourceLock(value = PROCESSORS, mode = READ)
    @Test
    void plannedChangesMoveTheSameServersAndKeepTheirStreamsAndStores() {
        Scenario scenario = TestScenarios.shipped(
                "failover",
                "protocol=interval",
                "catalog={size=auto, length=10s, videos=20}",
                "servers.capacity=20MB",
                "warm-up=0",
                "duration=22s",
                "script=[{at=3s, drain=jvm-1}, {at=3s, restart=jvm-1}, {at=4s, balance=all}, {at=5s, drain=jvm-3}]");

        RunSummary live =
                assertSameFailovers(scenario, "recoveries.server_moved", "streams_reconnected", "streams_interrupted");

        assertThat(metric(live, "recoveries.server_moved")).isEqualTo(6);
        assertThat(metric(live, "messages_by_type.routed"))
                .as("no message is lost on its way to a server that moves, to a restarted JVM either")
                .isEqualTo(metric(live, "messages_by_type.route"));
        assertThat(metric(live, "streams_reconnected") + metric(live, "streams_interrupted"))
                .isZero();
    }

    /** The run must outlast the start of a JVM, which can take over 12 s on a busy machine. */
    @Execution(CONCURRENT)
    @ResourceLock(value = PROCESSORS, mode = READ)
    @Test
    void aWarmRestartBringsTheStoresBack() {
        Scenario scenario = TestScenarios.shipped(
                "failover", "warm-up=0", "duration=22s", "script=[{at=2s, restart=jvm-2, warm=true}]");

        RunSummary live = assertSameFailovers(scenario, "recoveries.store_restored", "recoveries.server_restarted");

        assertThat(live.failovers().get(0).costs().get("contents_kept")).isEqualTo(1.0);
    }

    private static RunSummary assertSameFailovers(Scenario scenario, String... sameMetrics) {
        RunSummary live = TestScenarios.run(scenario, OverlappingRuns::formCluster);
        RunSummary virtual = TestScenarios.run(scenario);

        assertThat(live.failures()).isEmpty();
        assertThat(live.failovers())
                .extracting(FailoverSummary::servers)
                .isEqualTo(virtual.failovers().stream()
                        .map(FailoverSummary::servers)
                        .toList());
        assertThat(live.failovers())
                .allSatisfy(failover -> assertThat(failover.costs().asMap()).containsKey("time_to_revive_s"));
        for (String name : sameMetrics) {
            assertThat(metric(live, name)).as(name).isEqualTo(metric(virtual, name));
        }
        return live;
    }
}
