package dev.matinee.harness.engine;

import static dev.matinee.harness.TestScenarios.metric;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.matinee.core.BadInputException;
import dev.matinee.harness.TestScenarios;
import dev.matinee.harness.metrics.FailoverSummary;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.protocol.server.Server;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Drains, balancing and warm restarts of directory proxies in virtual time. {@link StreamHandoverTest} has streams. */
class PlannedChangesTest {
    private static final String ROLLING_RESTART = "{at=5s, drain=jvm-1}, {at=5s, restart=jvm-1}, {at=5s, balance=all}, "
            + "{at=6s, drain=jvm-2}, {at=6s, restart=jvm-2}, {at=6s, balance=all}, "
            + "{at=7s, drain=jvm-3}, {at=7s, restart=jvm-3}, {at=7s, balance=all}";

    @Test
    void aDrainKeepsTheContentsAndNobodyNoticesIt() {
        RunSummary result = run("{at=5s, drain=jvm-2}");

        FailoverSummary drain = result.failovers().get(0);
        assertThat(drain.fault()).isEqualTo("drain jvm-2");
        assertThat(drain.servers()).containsExactly("proxy-2", "proxy-5");
        assertThat(drain.costs().asMap())
                .containsEntry("contents_kept", 1.0)
                .containsEntry("requests_delayed", 0L)
                .containsEntry("handover_pages", 2L)
                .doesNotContainKey("time_to_detect_s");
        assertThat(cost(drain, "time_to_revive_s")).isEqualTo(0.051);
        assertThat(metric(result, "recoveries.server_moved")).isEqualTo(2);
        assertThat(metric(result, "recoveries.server_restarted") + metric(result, "recoveries.request_repeated"))
                .isZero();
    }

    /** What a proxy keeps depends only on its own clients, so a store that moves whole makes the same decisions. */
    @ParameterizedTest
    @ValueSource(strings = {"two-phase", "s3-fifo", "virtual"})
    void aRollingRestartChangesNoStoresDecisionsAndEndsEvenlySpread(String policy) {
        String[] changes = {"store.policy=" + policy, "cluster.handover-time=0", "network.latency=0"};
        RunSummary rolled = run(ROLLING_RESTART + ", {at=18s, pause=jvm-2}, {at=18s, resume=jvm-2}", changes);

        assertThat(metric(rolled, "local_hit_ratio")).isEqualTo(metric(run("", changes), "local_hit_ratio"));
        assertThat(metric(rolled, "recoveries.server_moved")).isEqualTo(12);
        assertThat(rolled.failovers().get(6).servers()).containsExactly("proxy-2", "proxy-5");
    }

    @ParameterizedTest
    @ValueSource(strings = {"icp", "crisp", "carp", "digest"})
    void everyLookupComesThroughARollingRestart(String lookup) {
        String[] changes = {"directory={lookup=" + lookup + ", digest.period=1s}", "network.latency=5ms"};

        assertThat(metric(run(ROLLING_RESTART, changes), "hit_ratio"))
                .isCloseTo(metric(run("", changes), "hit_ratio"), org.assertj.core.api.Assertions.within(0.01));
    }

    @Test
    void aLargeStoreTravelsInManyPages() {
        FailoverSummary drain = run(
                        "{at=10s, drain=jvm-1}",
                        "servers={count=1, capacity=1TB}",
                        "store.policy=lru",
                        "catalog.videos=1000000",
                        "workload={zipf-exponent=0, requests-per-day=3e7}")
                .failovers()
                .get(0);

        assertThat(cost(drain, "handover_pages")).isEqualTo(4);
        assertThat(cost(drain, "contents_kept")).isEqualTo(1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            3    | {at=5s, restart=jvm-2, warm=true}                                | 4  | 1
            3    | {at=5s, crash=jvm-2}, {at=6s, restart=jvm-2, warm=true}          | 5  | 1
            3    | {at=5s, crash=jvm-2}, {at=14s, restart=jvm-2, warm=true}         | 8  | 0
            3    | {at=5s, crash=jvm-2}, {at=6s, restart=jvm-2}                     | 8  | 0
            none | {at=5s, crash=proxy-2}, {at=7s, restart=proxy-2, warm=true}      | 2  | 1
            none | {at=5s, crash=proxy-2}, {at=7s, restart=proxy-2, warm=false}     | 2  | 0
            """)
    void onlyAWarmRestartKeepsTheStore(String jvms, String steps, double secondsToRevive, double kept) {
        FailoverSummary crash = run(steps, "cluster.jvms=" + jvms).failovers().get(0);

        assertThat(cost(crash, "time_to_revive_s")).isEqualTo(secondsToRevive);
        assertThat(cost(crash, "contents_kept")).isEqualTo(kept);
    }

    @Test
    void aLateWarmRestartTakesTheServersBackWithTheirStores() {
        RunSummary result = run("{at=5s, crash=jvm-2}, {at=14s, restart=jvm-2, warm=true}");

        assertThat(metric(result, "recoveries.store_restored")).isEqualTo(2);
    }

    @Test
    void theTimeForWhichADrainIsQueuedIsNotPartOfItsTimeToRevive() {
        FailoverSummary second = run("{at=5s, drain=jvm-1}, {at=6s, restart=jvm-1}, {at=7s, drain=jvm-2}")
                .failovers()
                .get(1);

        assertThat(cost(second, "time_in_queue_s")).isEqualTo(3);
        assertThat(cost(second, "time_to_revive_s")).isEqualTo(0.051);
    }

    @Test
    void aJvmThatReturnsGetsServersOnlyFromABalance() {
        RunSummary result = run("{at=1s, crash=jvm-2}, {at=10s, restart=jvm-2}, {at=11s, balance=all}");

        FailoverSummary balance = result.failovers().get(1);
        assertThat(balance.servers()).containsExactly("proxy-2", "proxy-5");
        assertThat(cost(balance, "time_in_queue_s"))
                .as("it waits for the JVM to start")
                .isEqualTo(3);
    }

    @Test
    void aCrashInTheMiddleOfAHandoverLosesTheStoreOnlyIfItStrikesTheOldJvm() {
        RunSummary source = run("{at=5s, drain=jvm-2}, {at=5.02s, crash=jvm-2}");
        RunSummary target = run("{at=5s, drain=jvm-2}, {at=5.02s, crash=jvm-1}", "cluster.jvms=5", "servers.count=5");

        assertThat(cost(source.failovers().get(1), "contents_kept")).isZero();
        assertThat(metric(source, "recoveries.handover_disrupted")).isEqualTo(2);
        assertThat(cost(target.failovers().get(0), "contents_kept")).isEqualTo(1);
        assertThat(metric(target, "recoveries.handover_disrupted")).isEqualTo(1);
    }

    @Test
    void aServerThatKnowsNothingOfMovesStartsEmptyAndIsReportedAsRestarted() {
        Scenario scenario = scenario("{at=5s, drain=jvm-2}", "audit=false");
        RunSummary result = TestScenarios.run(TestScenarios.withServers(
                scenario, context -> onlyAServer(scenario.deployment().create(context))));

        assertThat(result.failures()).isEmpty();
        assertThat(result.failovers().get(0).costs().asMap())
                .containsEntry("contents_kept", 0.0)
                .doesNotContainKey("handover_pages");
        assertThat(metric(result, "recoveries.server_restarted")).isEqualTo(2);
    }

    private static Server onlyAServer(Server movable) {
        return (Server) java.lang.reflect.Proxy.newProxyInstance(
                Server.class.getClassLoader(),
                new Class<?>[] {Server.class},
                (self, method, args) -> method.invoke(movable, args));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            none | {at=1s, drain=proxy-1}                                          | needs cluster.jvms
            none | {at=1s, balance=all}                                            | needs cluster.jvms
            3    | {at=1s, balance=jvm-1}                                          | expected one of all
            3    | {at=1s, drain=jvm-1, warm=true}                                 | is only for a restart
            3    | {at=1s, drain=jvm-1}, {at=2s, drain=jvm-1}                      | is not running
            3    | {at=1s, drain=jvm-1}, {at=2s, pause=jvm-1}                      | is not running
            3    | {at=1s, drain=jvm-1}, {at=2s, crash=jvm-2}                      | no majority of the 2 JVMs
            3    | {at=1s, drain=jvm-1}, {at=2s, join=proxy-7}                     | its JVM is drained
            3    | {at=1s, partition=[[jvm-1]]}, {at=2s, drain=jvm-1}              | is cut off
            1    | {at=1s, drain=jvm-1}                                            | no JVM for the servers
            """)
    void anImpossibleStepIsRefusedBeforeTheRun(String jvms, String steps, String message) {
        assertThatThrownBy(() -> scenario(steps, "cluster.jvms=" + jvms))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message);
    }

    private static Scenario scenario(String steps, String... changes) {
        Stream<String> usual = Stream.of("warm-up=0", "duration=20s", "audit=true", "script=[" + steps + "]");
        return TestScenarios.shipped(
                "failover", Stream.concat(usual, Stream.of(changes)).toArray(String[]::new));
    }

    private static RunSummary run(String steps, String... changes) {
        RunSummary result = TestScenarios.run(scenario(steps, changes));
        assertThat(result.failures()).isEmpty();
        return result;
    }

    private static double cost(FailoverSummary failover, String name) {
        return failover.costs().get(name).doubleValue();
    }
}
