package dev.matinee.harness.transfer;

import static dev.matinee.harness.TestScenarios.metric;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.matinee.harness.engine.RunSummary;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Faults in the middle of a transfer. At 8 Mb/s a video of 100 MB takes 100 s, and a silent source is given up after
 * 0.25 s.
 */
class TransferFaultsTest {
    private static final String SLOW_CARDS = "network.server-bandwidth=8Mb/s";

    @ParameterizedTest
    @ValueSource(
            strings = {
                "crash = proxy-1",
                "pause = proxy-1",
                "leave = proxy-1",
                "partition = [[proxy-1]]",
                "partition = [[proxy-2]], one-way = true"
            })
    void theRestComesFromTheOriginIfThePeerIsLost(String fault) {
        SmallCluster cluster = new SmallCluster(SLOW_CARDS, "script=[{at = 240s, " + fault + "}]")
                .ask(0, 1, 7)
                .ask(200, 2, 7);

        RunSummary result = cluster.run();

        assertThat(cluster.secondsOf(200)).isCloseTo(100.25, within(0.001));
        assertThat(metric(result, "bytes_between_servers")).isEqualTo(40e6);
        assertThat(metric(result, "bytes_from_origin"))
                .isEqualTo(160e6)
                .isEqualTo(metric(result, "bytes_sent_by_origin"));
        assertThat(metric(result, "recoveries.source_replaced")).isEqualTo(1);
        assertThat(result.failovers().get(0).costs().get("extra_origin_bytes")).isEqualTo(60_000_000L);
    }

    @ParameterizedTest
    @ValueSource(strings = {"broadcast", "icp", "crisp"})
    void theRestComesFromAnotherPeerThatHasIt(String lookup) {
        SmallCluster cluster = new SmallCluster(
                        SLOW_CARDS,
                        SmallCluster.TRIANGLE,
                        "network.origin-latency=1s",
                        "directory.lookup=" + lookup,
                        "script=[{at = 440s, crash = proxy-2}]")
                .ask(0, 1, 7)
                .ask(200, 2, 7)
                .ask(400, 3, 7);

        RunSummary result = cluster.run();

        assertThat(metric(result, "bytes_sent_by_origin")).isEqualTo(100e6);
        assertThat(metric(result, "messages_by_type.fetch_rest")).isEqualTo(1);
        assertThat(cluster.secondsOf(400)).isCloseTo(100.3, within(0.1));
    }

    @Test
    void aClientWhoseProxyDiesAsksAnotherOnlyForTheRest() {
        SmallCluster cluster =
                new SmallCluster("network.origin-bandwidth=8Mb/s", "script=[{at = 40s, crash = proxy-1}]").ask(0, 1, 7);

        RunSummary result = cluster.run();

        assertThat(cluster.secondsOf(0)).isCloseTo(100.75, within(0.001));
        assertThat(metric(result, "bytes_sent_by_origin")).isEqualTo(100e6);
        assertThat(metric(result, "downloads_resumed")).isEqualTo(1);
        assertThat(metric(result, "requests")).isEqualTo(1);
    }

    @Test
    void aShortPauseOnlyDelaysATransfer() {
        SmallCluster cluster = new SmallCluster(
                        SLOW_CARDS, "script=[{at = 40s, pause = proxy-1}, {at = 40.1s, resume = proxy-1}]")
                .ask(0, 1, 7);

        assertThat(metric(cluster.run(), "downloads_resumed")).isZero();
        assertThat(cluster.secondsOf(0)).isCloseTo(100.1, within(0.001));
    }

    @Test
    void aProxyThatMovesCarriesItsFetchOn() {
        SmallCluster cluster = new SmallCluster(
                        "network.origin-bandwidth=8Mb/s",
                        "cluster.jvms=3",
                        "audit=true",
                        "script=[{at = 40s, drain = jvm-1}]")
                .ask(0, 1, 7)
                .ask(50, 1, 7)
                .ask(200, 1, 7);

        RunSummary result = cluster.run();

        assertThat(metric(result, "delayed_hits")).isEqualTo(1);
        assertThat(metric(result, "bytes_sent_by_origin")).isEqualTo(100e6);
    }

    @Test
    void aWarmRestartDoesNotKeepAVideoThatHadNotArrived() {
        SmallCluster cluster = new SmallCluster(
                        "network.origin-bandwidth=8Mb/s", "script=[{at = 240s, restart = proxy-1, warm = true}]")
                .ask(0, 1, 6)
                .ask(200, 1, 7)
                .ask(400, 1, 6)
                .ask(500, 1, 7);

        cluster.run();

        assertThat(List.of(cluster.secondsOf(400), cluster.secondsOf(500))).containsExactly(0.0, 100.0);
    }

    @Test
    void aTransferGoesRoundACutLink() {
        SmallCluster cluster = new SmallCluster(
                        SmallCluster.TRIANGLE,
                        "network.link-bandwidth=8Mb/s",
                        "script=[{at = 30.01s, cut = [B, proxy-3]}]")
                .ask(0, 3, 7);

        RunSummary result = cluster.run();

        assertThat(cluster.secondsOf(0)).isCloseTo(100.01, within(0.001));
        assertThat(metric(result, "link_use.B_to_C")).isCloseTo(0.03, within(1e-6));
        assertThat(metric(result, "link_use.A_to_C")).isCloseTo(0.07, within(1e-6));
        assertThat(metric(result, "link_use.C_to_A")).isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"all", "[A, C]"})
    void aSiteThatIsCutOffFromTheOriginWaitsForTheHeal(String heal) {
        SmallCluster cluster = new SmallCluster(
                        SmallCluster.TRIANGLE,
                        "network.link-bandwidth=8Mb/s",
                        "script=[{at = 30s, cut = [B, C]}, {at = 30s, cut = [A, C]}, {at = 90s, heal = " + heal + "}]")
                .ask(0, 3, 7);

        assertThat(metric(cluster.run(), "bytes_sent_by_origin")).isEqualTo(100e6);
        assertThat(cluster.secondsOf(0)).isCloseTo(160.01, within(0.001));
    }

    @Test
    void aDownloadThatACutNeverLetsEndIsCountedAsUnfinished() {
        SmallCluster cluster =
                new SmallCluster(SmallCluster.TRIANGLE, "script=[{at = 1s, cut = [B, C]}, {at = 1s, cut = [A, C]}]");

        RunSummary result = cluster.ask(5, 3, 7).ask(6, 3, 7).run();

        assertThat(metric(result, "downloads_unfinished")).isEqualTo(2);
        assertThat(metric(result, "byte_hit_ratio")).isZero();
        assertThat(result.failovers().get(0).costs().get("downloads_unfinished"))
                .isEqualTo(2L);
        assertThat(result.failovers().get(0).costs().get("extra_download_s").doubleValue())
                .isGreaterThan(1_900);
    }

    @Test
    void aProxyThatRelaysBreaksNoInvariantByWaitingForAnOriginThatIsCutOff() {
        SmallCluster cluster = new SmallCluster(
                SmallCluster.TRIANGLE,
                "directory.relay=true",
                "script=[{at = 1s, cut = [B, C]}, {at = 1s, cut = [A, C]}]");

        assertThat(metric(cluster.ask(5, 3, 7).run(), "unanswered")).isEqualTo(1);
    }
}
