package dev.matinee.harness.engine;

import static dev.matinee.harness.TestScenarios.metric;
import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.harness.TestScenarios;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The protocols with streams pay for the video that their servers send each other. */
class BandwidthOfStreamsTest {
    private static RunSummary hosts(String forward, String bandwidth) {
        RunSummary result = TestScenarios.run(TestScenarios.shipped(
                "interval",
                "warm-up=2h",
                "duration=4h",
                "interval.forward=" + forward,
                "network.server-bandwidth=" + bandwidth));
        assertThat(result.failures()).isEmpty();
        return result;
    }

    @Test
    void ampleCardsChangeNothingAndCarryTheVideoBetweenHosts() {
        RunSummary ample = hosts("hinted", "10Gb/s");

        assertThat(ample.digest()).isEqualTo(hosts("hinted", "unlimited").digest());
        assertThat(metric(ample, "bytes_between_servers") / metric(ample, "bytes_between_hosts"))
                .isBetween(0.9999, 1.0001);
        assertThat(metric(ample, "link_use.host-1_out")).isPositive();
    }

    @Test
    void tightCardsCostCachedStreamsButHintedForwardingStillBeatsNone() {
        RunSummary tight = hosts("hinted", "20Mb/s");

        assertThat(metric(tight, "recoveries.feed_refused")).isPositive();
        assertThat(metric(tight, "bytes_between_hosts")).isLessThan(8 * 20e6 / 8 * 4 * 3600);
        assertThat(metric(tight, "cached_streams_mean"))
                .isStrictlyBetween(
                        metric(hosts("none", "20Mb/s"), "cached_streams_mean"),
                        metric(hosts("hinted", "unlimited"), "cached_streams_mean"));
    }

    private static RunSummary tree(String... changes) {
        List<String> small = new ArrayList<>(List.of(
                "catalog.videos=40",
                "workload={requests-per-day=8000, daily-curve=flat, pattern-skew=1}",
                "hierarchy.levels=[{count=1, nic=100Mb/s}, {count=2, storage=20GB, nic=800Mb/s, link=60Mb/s}]",
                "audit=true"));
        small.addAll(List.of(changes));
        RunSummary result = TestScenarios.run(TestScenarios.shipped("hierarchy", small.toArray(String[]::new)));
        assertThat(result.failures()).isEmpty();
        return result;
    }

    @Test
    void timedUploadsCostRevenueAndCannotExceedTheRootsCard() {
        RunSummary timed = tree("hierarchy.uploads=timed");

        assertThat(metric(timed, "uploads_refused")).isPositive();
        assertThat(metric(timed, "reallocated_bytes")).isStrictlyBetween(0.0, 100e6 / 8 * 86_400);
        assertThat(metric(timed, "revenue"))
                .isStrictlyBetween(metric(tree("hierarchy.reallocate=false"), "revenue"), metric(tree(), "revenue"));
    }

    @Test
    void noCopyCrossesALinkThatIsSlowerThanTheLowestBitRate() {
        String levels = "hierarchy.levels=[{count=1}, {count=2, storage=20GB, link=1Mb/s}]";

        assertThat(metric(tree(levels), "reallocated_bytes")).isPositive();
        assertThat(metric(tree(levels, "hierarchy.uploads=timed"), "reallocated_bytes"))
                .isZero();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "drain = jvm-2",
                "restart = jvm-2, warm = true",
                "restart = jvm-1, warm = true",
                "crash = jvm-2",
                "loss = 0.2"
            })
    void uploadsGoOnAfterAFaultAndLeakNothing(String step) {
        RunSummary result = tree(
                "hierarchy.uploads=timed",
                "cluster.jvms=3",
                "warm-up=1h",
                "duration=12h",
                "script=[{at = 1h, " + step + "}]");

        assertThat(metric(result, "reallocations")).isPositive();
    }
}
