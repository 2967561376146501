package dev.matinee.harness.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.core.policy.StorePolicyRegistry;
import dev.matinee.harness.TestScenarios;
import dev.matinee.harness.scenario.ScenarioSource;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Chaos with video that takes time: no link over its limit, every byte delivered once, and no fetch left open. */
class TimedChaosIT {
    private static final String MAP =
            "network.topology=" + Path.of(System.getProperty("matinee.root"), "conf", "backbone.gml");

    private static ChaosRunner.Report run(String scenario, int seeds, String... changes) {
        ScenarioSource source =
                TestScenarios.source(scenario).set("network.transfers=timed").setAll(List.of(changes));
        ChaosRunner.Report report = new ChaosRunner(source).run(1, seeds, share -> {});
        assertThat(report.failures()).isEmpty();
        return report;
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "lookup=broadcast",
                "lookup=icp",
                "lookup=crisp",
                "lookup=carp",
                "lookup=digest",
                "lookup=none",
                "placement=pooled"
            })
    void everyLookupPassesWithAndWithoutRelaying(String choice) {
        for (String relay : List.of("directory.relay=false", "directory.relay=true")) {
            ChaosRunner.Report report = run(
                    "directory",
                    16,
                    "directory." + choice,
                    relay,
                    MAP,
                    "store.policy=adaptive-lfu",
                    "directory.collapse=true");

            assertThat(report.recoveries().get("source_replaced")).isPositive();
        }
    }

    static Stream<String> stores() {
        return StorePolicyRegistry.names().stream().filter(name -> !name.equals("belady"));
    }

    @ParameterizedTest
    @MethodSource("stores")
    void everyStorePassesWithViewersWhoLeave(String store) {
        assertThat(run("directory", 10, "store.policy=" + store, "viewers.leave-share=0.3")
                        .recoveries()
                        .get("request_repeated"))
                .isPositive();
    }

    @Test
    void aMapWithInstantTransfersPasses() {
        assertThat(run("directory", 50, MAP, "network.transfers=instant")
                        .recoveries()
                        .get("request_repeated"))
                .isPositive();
    }

    @Test
    void intervalCachingPassesOnLimitedCards() {
        assertThat(run("interval", 30, MAP).recoveries().get("feed_refused")).isPositive();
    }

    @Test
    void theTreePassesWithTimedUploads() {
        assertThat(run("hierarchy", 30, "hierarchy.uploads=timed").recoveries().get("orphan_freed"))
                .isPositive();
    }

    @ParameterizedTest
    @ValueSource(strings = {"broadcast", "carp"})
    void playersAndLiveChannelsPass(String lookup) {
        assertThat(run("premiere", 5, "directory.lookup=" + lookup).recoveries().get("request_repeated"))
                .isPositive();
    }
}
