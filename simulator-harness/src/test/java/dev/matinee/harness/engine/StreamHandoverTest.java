package dev.matinee.harness.engine;

import static dev.matinee.harness.TestScenarios.metric;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.matinee.core.settings.Micros;
import dev.matinee.harness.TestScenarios;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Moves and warm restarts of the servers that play streams: those of the protocols interval and hierarchy. */
class StreamHandoverTest {
    private static final int JVMS = 3;
    private static final String RESTLESS_VIEWERS =
            "viewers={leave-share=0.2, pauses-per-hour=2, pause-length=1m, jumps-per-hour=2}";

    /** Too little memory for all intervals, so that hosts forward and evict them. */
    private static final Setup HOSTS = new Setup("interval", List.of())
            .with("warm-up=0", "duration=2h", "servers={count=5, capacity=100MB}", RESTLESS_VIEWERS)
            .with("catalog={videos=30, length=20m}", "workload.requests-per-day=15000");

    /** A wrong forecast and little storage, so that copies are replaced while streams still read them. */
    private static final Setup TREE = new Setup("hierarchy", List.of())
            .with("duration=26h", "catalog.videos=40", RESTLESS_VIEWERS)
            .with("workload={requests-per-day=4000, zipf-exponent=1, pattern-skew=1, shift={every=5h, share=1}}")
            .with("hierarchy={bit-rates=[2Mb/s, 4Mb/s], patience=4m}")
            .with("hierarchy.levels=[{count=1, nic=150Mb/s}, {count=2, storage=8GB, link=100Mb/s},"
                    + " {count=4, storage=5GB, nic=120Mb/s}]");

    /** A scenario from {@code conf/}, with changes. */
    private record Setup(String name, List<String> changes) {
        Setup with(String... more) {
            return new Setup(
                    name, Stream.concat(changes.stream(), Stream.of(more)).toList());
        }

        Setup withoutDelays() {
            return with("cluster.handover-time=0", "network.latency=0");
        }

        RunSummary run(String... more) {
            Setup audited = with("cluster.jvms=" + JVMS, "audit=true").with(more);
            RunSummary result = TestScenarios.run(TestScenarios.shipped(name, audited.changes.toArray(String[]::new)));
            assertThat(result.failures()).isEmpty();
            return result;
        }
    }

    @ParameterizedTest
    @CsvSource({
        "none, unlimited", "none, 120Mb/s",
        "scoreboard, unlimited", "scoreboard, 120Mb/s",
        "round-robin, unlimited", "round-robin, 120Mb/s",
        "random, unlimited", "random, 120Mb/s",
        "hinted, unlimited", "hinted, 120Mb/s"
    })
    void instantMovesOfHostsChangeNothing(String forward, String disk) {
        Setup setup = HOSTS.withoutDelays().with("interval.forward=" + forward, "interval.disk-bandwidth=" + disk);

        RunSummary moved = setup.run(rollingRestarts(10 * Micros.MINUTE, 11 * Micros.MINUTE, 9));

        assertSameResults(moved, setup.run());
        assertThat(metric(moved, "evictions")).isPositive();
        assertThat(metric(moved, "refusals") > 0).isEqualTo(!disk.equals("unlimited"));
    }

    /** The drains come at the very instants of reports and a midnight, of reviews, or between them. */
    @ParameterizedTest
    @CsvSource({
        "replan, local, 0", "replan, global, 5", "replan, none, 200",
        "revenue-cost, local, 0", "revenue-cost, global, 200", "revenue-cost, none, 200"
    })
    void instantMovesOfTreeServersChangeNothing(String rule, String multicast, int secondsPastTheHour) {
        Setup setup = TREE.withoutDelays().with("hierarchy.rule=" + rule, "hierarchy.multicast=" + multicast);

        RunSummary moved =
                setup.run(rollingRestarts(Micros.HOUR + secondsPastTheHour * Micros.SECOND, Micros.HOUR, 25));

        assertSameResults(moved, setup.run());
        assertThat(metric(moved, "reallocations")).isPositive();
        assertThat(metric(moved, "plan_revisions") > 0).isEqualTo(rule.equals("replan"));
    }

    /** Requests come so fast that moves meet open routes and offers, and more so when messages are lost. */
    @ParameterizedTest
    @CsvSource({"hinted, 0", "hinted, 0.05", "scoreboard, 0", "scoreboard, 0.05"})
    void streamsCarryOnWhileHostsMove(String forward, double loss) {
        Setup setup = HOSTS.with("duration=100s", "catalog.length=20s", "servers.capacity=5MB")
                .with("workload.requests-per-day=4e6", "interval.disk-bandwidth=10Gb/s")
                .with("interval.forward=" + forward, "network={latency=5ms, loss=" + loss + "}");

        RunSummary moved = setup.run(rollingRestarts(10 * Micros.SECOND, 10 * Micros.SECOND, 9));

        assertMovesGoUnnoticed(moved);
        assertThat(metric(moved, "recoveries.route_timed_out") > 0).isEqualTo(loss > 0);
    }

    /** The counts need not be equal, because a move starts each time-out again. */
    @Test
    void aSuccessorKeepsRepeatingTheEvictionsThatAreNotConfirmed() {
        Setup setup = HOSTS.withoutDelays().with("duration=75m", "interval.forward=scoreboard");
        String repeats = "recoveries.eviction_repeated";

        RunSummary moved = setup.run("script=[{at=1h, loss=1}, {at=64m, drain=jvm-1}, {at=66m, drain=jvm-2}]");

        assertThat(metric(moved, repeats))
                .isPositive()
                .isCloseTo(metric(setup.run("script=[{at=1h, loss=1}]"), repeats), withinPercentage(2));
    }

    @ParameterizedTest
    @CsvSource({"replan, 0", "replan, 0.05", "revenue-cost, 0", "revenue-cost, 0.05"})
    void streamsCarryOnWhileTreeServersMove(String rule, double loss) {
        Setup setup = TREE.with("duration=100s", "catalog.length=20s", "workload.requests-per-day=4e6")
                .with("workload.daily-curve=flat", "hierarchy={batching-interval=2s, patience=1s, review-interval=1m}")
                .with("hierarchy.levels=[{count=1}, {count=2, storage=40MB}, {count=4, storage=25MB}]")
                .with("hierarchy.rule=" + rule, "network={latency=5ms, loss=" + loss + "}");

        assertMovesGoUnnoticed(setup.run(rollingRestarts(10 * Micros.SECOND, 10 * Micros.SECOND, 9)));
    }

    /** Each drain begins 20 ms before reports and once also a midnight, or before a review. */
    @ParameterizedTest
    @ValueSource(ints = {0, 5})
    void alarmsThatFallDueDuringAMoveFireOnce(int secondsPastTheHour) {
        long firstMicros = Micros.HOUR + secondsPastTheHour * Micros.SECOND - 20 * Micros.MILLISECOND;

        RunSummary moved = TREE.run(rollingRestarts(firstMicros, Micros.HOUR, 25));

        RunSummary undisturbed = TREE.run();
        for (String name : List.of(
                "messages_by_type.plan_request", "messages_by_type.report", "plan_revisions", "reallocated_bytes")) {
            assertThat(metric(moved, name)).as(name).isPositive().isEqualTo(metric(undisturbed, name));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"replan", "revenue-cost"})
    void aWarmRestartOfTreeServersKeepsTheirCopiesAndUploadsNothingAgain(String rule) {
        Setup setup = TREE.with("duration=20h", "hierarchy.rule=" + rule);

        RunSummary warm = setup.run(crashAndRestart("19h", "68401s", true));

        RunSummary undisturbed = setup.run();
        assertThat(costs(warm, "contents_kept"))
                .singleElement()
                .satisfies(kept -> assertThat(kept).isGreaterThan(0.8));
        assertThat(metric(warm, "placed_bytes")).isEqualTo(metric(undisturbed, "placed_bytes"));
        assertThat(metric(warm, "messages_by_type.plan_request"))
                .isEqualTo(metric(undisturbed, "messages_by_type.plan_request"));
        assertThat(metric(setup.run(crashAndRestart("19h", "68401s", false)), "placed_bytes"))
                .isGreaterThan(metric(undisturbed, "placed_bytes"));
    }

    @Test
    void aTreeServerThatRestartsWarmOnTheNextDayAsksForThatDaysPlan() {
        RunSummary warm = TREE.run(crashAndRestart("86398s", "86399s", true));

        assertThat(metric(warm, "messages_by_type.plan")).isEqualTo(metric(TREE.run(), "messages_by_type.plan"));
    }

    @Test
    void aWarmRestartOfAHostIsTheSameAsAColdOne() {
        String script = "script=[{at=1h, crash=host-2}, {at=61m, restart=host-2, warm=%s}]";

        RunSummary warm = HOSTS.run("cluster.jvms=none", script.formatted(true));

        assertThat(costs(warm, "contents_kept")).containsExactly(0.0);
        assertThat(warm.digest())
                .isEqualTo(
                        HOSTS.run("cluster.jvms=none", script.formatted(false)).digest());
    }

    /** Returns a script that drains, restarts and refills one JVM after another, in this many rounds. */
    private static String rollingRestarts(long firstMicros, long periodMicros, int rounds) {
        List<String> steps = new ArrayList<>();
        for (int round = 0; round < rounds; round++) {
            long atMicros = firstMicros + round * periodMicros;
            int jvm = 1 + round % JVMS;
            steps.add("{at=%dus, drain=jvm-%d}".formatted(atMicros, jvm));
            steps.add("{at=%dus, restart=jvm-%d}".formatted(atMicros + Micros.SECOND, jvm));
            steps.add("{at=%dus, balance=all}".formatted(atMicros + periodMicros / 2));
        }
        return "script=" + steps;
    }

    /** Returns a script that crashes the first JVM, which in a tree has the root and two servers below it. */
    private static String crashAndRestart(String crashTime, String restartTime, boolean warm) {
        return "script=[{at=%s, crash=jvm-1}, {at=%s, restart=jvm-1, warm=%s}]".formatted(crashTime, restartTime, warm);
    }

    /** A move splits the interval over which a gauge is summed, so a mean may differ by a rounding error. */
    private static void assertSameResults(RunSummary moved, RunSummary undisturbed) {
        assertThat(metric(moved, "recoveries.server_moved")).isGreaterThan(20);
        assertThat(moved.digest()).isEqualTo(undisturbed.digest());
        undisturbed.metrics().asMap().forEach((name, expected) -> {
            if (expected instanceof Double real) {
                assertThat(metric(moved, name)).as(name).isCloseTo(real, within(1e-12 * Math.abs(real)));
            } else if (!name.equals("recoveries.server_moved")) {
                assertThat(moved.metrics().get(name)).as(name).isEqualTo(expected);
            }
        });
    }

    private static void assertMovesGoUnnoticed(RunSummary result) {
        assertThat(metric(result, "recoveries.server_moved")).isGreaterThan(20);
        for (String name :
                List.of("streams_interrupted", "streams_reconnected", "unanswered", "recoveries.server_restarted")) {
            assertThat(metric(result, name)).as(name).isZero();
        }
        assertThat(costs(result, "contents_kept")).containsOnly(1.0);
    }

    /** Returns one cost of each fault that has it. */
    private static List<Double> costs(RunSummary result, String name) {
        return result.failovers().stream()
                .map(failover -> failover.costs().asMap().get(name))
                .filter(Objects::nonNull)
                .map(Number::doubleValue)
                .toList();
    }
}
