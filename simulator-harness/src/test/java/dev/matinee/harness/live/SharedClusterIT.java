package dev.matinee.harness.live;

import static dev.matinee.harness.TestScenarios.metric;
import static dev.matinee.harness.live.LiveClusterIT.smallDirectory;
import static dev.matinee.harness.live.LiveClusterIT.smallInterval;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.matinee.harness.TestScenarios;
import dev.matinee.harness.engine.ClusterRuntime;
import dev.matinee.harness.engine.RunSummary;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.node.process.NodeProcess;
import dev.matinee.node.transport.Endpoint;
import dev.matinee.node.transport.FreePorts;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Runs that leave their cluster as they found it, and so can share one. In lockstep, every protocol, lookup and kind of
 * store gives on three JVMs just what it gives in virtual time.
 */
class SharedClusterIT {
    private static final String FAULTY_HOSTS = "network.loss=0.05; interval.disk-bandwidth=100Mb/s; "
            + "viewers={leave-share=0.2, pauses-per-hour=5, jumps-per-hour=5}; "
            + "script=[{at=10m, leave=host-2}, {at=15m, join=host-9}, {at=20m, join=host-2}]";

    private static final String FAULTY_TREE = "hierarchy.rule=revenue-cost; network.loss=0.05; catalog.videos=300; "
            + "script=[{at=10m, leave=server-4}, {at=15m, leave=server-9}, {at=20m, join=server-4}]";

    private static final List<NodeProcess> NODES = new ArrayList<>();

    @BeforeAll
    static void startCluster() {
        FreePorts.find(3).forEach(port -> NODES.add(NodeProcess.start(port, 3, false)));
        await().atMost(Duration.ofMinutes(2)).until(() -> addresses().size() == NODES.size());
        NODES.forEach(node -> node.join(addresses().subList(0, 1)));
    }

    private static List<String> addresses() {
        return NODES.stream().flatMap(node -> node.address().stream()).toList();
    }

    @AfterAll
    static void endCluster() {
        NODES.forEach(node -> node.jvm().kill().join());
    }

    @Test
    void directoryWithEveryOutcomeOfThePaper() {
        RunSummary result = assertSame(latency -> smallDirectory(latency, "network.loss=0.2"));

        for (String outcome : List.of("direct_hit", "peer_hit", "download_peer", "home_hit", "download_home")) {
            assertThat(metric(result, "outcomes." + outcome)).as(outcome).isPositive();
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "lookup=icp",
                "lookup=crisp",
                "lookup=carp",
                "lookup=digest, digest.period=2m",
                "placement=pooled, batch=1m"
            })
    void lookups(String choice) {
        RunSummary result = assertSame(
                latency -> smallDirectory(latency, "duration=10m", "network.loss=0.05", "directory={" + choice + "}"));

        assertThat(metric(result, "hit_ratio")).isGreaterThan(metric(result, "local_hit_ratio"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"segments", "disk-array"})
    void stores(String scenario) {
        RunSummary result = assertSame(latency -> TestScenarios.shipped(
                scenario,
                latency,
                "cluster.jvms=3",
                "servers.count=3",
                "catalog.videos=40",
                "warm-up=0",
                "duration=100s"));

        assertThat(metric(result, "hit_ratio")).isGreaterThan(metric(result, "local_hit_ratio"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"seed=1", FAULTY_HOSTS})
    void interval(String changes) {
        assertThat(metric(assertSame(latency -> smallInterval(latency, changes)), "messages_by_type.evicted"))
                .isPositive();
    }

    @ParameterizedTest
    @ValueSource(strings = {"hierarchy.rule=replan; workload.requests-per-day=30000", FAULTY_TREE})
    void fifteenServers(String changes) {
        String small = "cluster.jvms=3; duration=25m; workload.pattern-skew=1; catalog.videos=60; ";

        RunSummary result = assertSame(
                latency -> TestScenarios.shipped("hierarchy", (small + changes + "; " + latency).split("; ")));

        assertThat(metric(result, "reallocations")).isPositive();
    }

    @Test
    void withAServerOnEachJvmTheWireCarriesJustThePayloadThatVirtualTimeCounts() {
        RunSummary result =
                assertSame(latency -> smallDirectory(latency, "servers.count=3", "duration=10m", "store.policy=lru"));

        Map<String, Number> wire = result.wire().asMap();
        assertThat(wire.get("protocol_payload_bytes"))
                .isEqualTo(result.metrics().get("message_bytes"));
        assertThat(wire.get("protocol_messages")).isEqualTo(result.metrics().get("messages"));
        assertThat(wire.get("protocol_bytes").doubleValue())
                .isCloseTo(metric(result, "wire_bytes"), org.assertj.core.api.Assertions.withinPercentage(10))
                .isLessThan(80 * metric(result, "messages"));
    }

    private static Scenario smallBackbone(String... changes) {
        ScenarioSource source = TestScenarios.source("backbone")
                .setAll(List.of(
                        "sweep=none",
                        "cluster.jvms=3",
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
        RunSummary live = TestScenarios.run(smallBackbone(), attached());
        RunSummary virtual = TestScenarios.run(smallBackbone("network.latency=0"));

        assertThat(live.digest()).isEqualTo(virtual.digest());
        for (String name : List.of(
                "delayed_hits", "first_byte_mean_ms", "transfer_mean_ms", "link_use.origin", "downloads_resumed")) {
            assertThat(metric(live, name)).as(name).isPositive().isEqualTo(metric(virtual, name));
        }
    }

    @Test
    void aPacedRunModelsTheSameTransfers() {
        RunSummary live = TestScenarios.run(smallBackbone("cluster.speed=20"), attached());
        RunSummary virtual = TestScenarios.run(smallBackbone());

        assertThat(live.failures()).isEmpty();
        assertThat(metric(live, "downloads_unfinished")).isZero();
        assertThat(metric(live, "delayed_hits")).isPositive();
        // A slow machine lets more proxies miss the same video at once, so only the least that is possible is certain.
        assertThat(metric(live, "bytes_sent_by_origin")).isGreaterThan(metric(virtual, "bytes_sent_by_origin") / 2);
        assertThat(metric(live, "transfer_mean_ms")).isGreaterThan(100e6 * 8 / 2e9 * 1000);
    }

    @Test
    void pacedStreamsEndOnTheMediaClock() {
        Scenario scenario =
                smallInterval("script=[{at=10m, leave=host-2}, {at=15m, join=host-9}]", "cluster.speed=200");

        RunSummary live = TestScenarios.run(scenario, attached());

        assertThat(live.failures()).isEmpty();
        // Were alarms lost, four times as many would play by the end. How late they ring is the machine's affair.
        assertThat(metric(live, "disk_streams_peak")).isBetween(50.0, 500.0);
    }

    @Test
    void aThousandServersAtASpeedThatNoClusterCanKeepUpLoseNoNode() {
        Scenario scenario = TestScenarios.shipped(
                "interval", "cluster={jvms=3, speed=100000}", "servers.count=1000", "warm-up=0", "duration=2h");

        RunSummary live = TestScenarios.run(scenario, attached());

        assertThat(live.failures()).isEmpty();
        assertThat(metric(live, "requests")).isEqualTo(metric(TestScenarios.run(scenario), "requests"));
        assertThat(metric(live, "recoveries.server_restarted")).isZero();
    }

    /** A node reads the whole scenario, which here is far larger than one of Artery's frames. */
    @Test
    void aScenarioOfAnySizeReachesTheNodes() {
        String comment = "\"" + "x".repeat(600_000) + "\"";

        assertSame(latency -> smallDirectory(latency, "duration=1m", "serve.origin-ca=" + comment));
    }

    /** Whatever a run left behind in sharding, the nodes would have to tell each other about during the next. */
    @Test
    void aRunOfManyServersCostsShardingNothing() {
        RunSummary result = assertSame(latency -> smallInterval(latency, "servers.count=500", "duration=1s"));

        assertThat(result.wire().get("other_pekko_messages").longValue()).isLessThan(500);
    }

    private static ClusterRuntime.Factory attached() {
        return LiveRuntimes.attachedTo(addresses(), Endpoint.loopback(), note -> {});
    }

    /** A live run ignores the modelled latency, so it is given one that would show. */
    private static RunSummary assertSame(Function<String, Scenario> withLatency) {
        RunSummary live = TestScenarios.run(withLatency.apply("network.latency=200ms"), attached());
        RunSummary virtual = TestScenarios.run(withLatency.apply("network.latency=0"));

        assertThat(live.digest()).isEqualTo(virtual.digest());
        Map<String, Number> expected = new HashMap<>(virtual.metrics().asMap());
        // This one is a formula over the scenario's latency, not a measurement.
        expected.put("mean_delay_ms", live.metrics().get("mean_delay_ms"));
        assertThat(live.metrics().asMap()).isEqualTo(expected);
        assertThat(live.failures()).isEmpty();
        return live;
    }
}
