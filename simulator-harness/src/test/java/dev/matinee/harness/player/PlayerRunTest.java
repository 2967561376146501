package dev.matinee.harness.player;

import static dev.matinee.harness.TestScenarios.metric;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.matinee.core.BadInputException;
import dev.matinee.core.measure.Metrics;
import dev.matinee.harness.TestScenarios;
import dev.matinee.harness.engine.RunSummary;
import dev.matinee.harness.scenario.Scenario;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Players in whole runs in virtual time. */
class PlayerRunTest {
    /** One viewer of a video of 20 s at 1 Mb/s, in segments of 2 s, with no latency anywhere. */
    private static final List<String> ONE_VIEWER = List.of(
            "duration=1s",
            "catalog={videos=1, length=20s, bit-rate=1Mb/s, segment=2s}",
            "workload={requests-per-day=0, flash-crowds=[{at=0, duration=1us, video=1, requests=1}]}",
            "viewers={player=fixed, buffer=6s}",
            "network={transfers=timed, latency=0, origin-latency=0}",
            "store.policy=lru");

    private static Scenario scenario(String... changes) {
        return TestScenarios.of(
                Stream.concat(ONE_VIEWER.stream(), Stream.of(changes)).toArray(String[]::new));
    }

    private static RunSummary run(String... changes) {
        RunSummary result = TestScenarios.run(scenario(changes));
        assertThat(result.failures()).isEmpty();
        return result;
    }

    /** Each segment takes 4 s, and plays for 2. */
    @ParameterizedTest
    @ValueSource(
            strings = {"viewers.link=500kb/s", "network.origin-bandwidth=500kb/s", "network.server-bandwidth=500kb/s"})
    void aLinkOfHalfTheBitRateStallsEverySegmentAfterTheFirst(String bottleneck) {
        RunSummary result = run(bottleneck);
        assertThat(metric(result, "startup_mean_ms")).isCloseTo(4000, within(1.0));
        assertThat(metric(result, "stall_s")).isCloseTo(18, within(0.01));
        assertThat(metric(result, "stalls")).isEqualTo(9);
        assertThat(metric(result, "viewers_stalled")).isEqualTo(1);
        assertThat(metric(result, "played_s")).isEqualTo(20);
    }

    @Test
    void theSlowerOfTheViewersLinkAndTheOriginsSetsThePace() {
        assertThat(metric(run("viewers.link=500kb/s", "network.origin-bandwidth=800kb/s"), "stall_s"))
                .isCloseTo(18, within(0.01));
    }

    @Test
    void linksAreDealtOutInTurnAndNeedNoTimedTransfers() {
        RunSummary result = run(
                "workload.flash-crowds=[{at=0, duration=1ms, video=1, requests=6}]",
                "viewers.link=[500kb/s, unlimited, 2Mb/s]",
                "network.transfers=instant");
        assertThat(metric(result, "viewers")).isEqualTo(6);
        assertThat(metric(result, "viewers_stalled")).isEqualTo(2);
        assertThat(metric(result, "stall_s")).isEqualTo(36);
    }

    @ParameterizedTest
    @CsvSource({"100kb/s, 400000", "1Mb/s, 800000", "2Mb/s, 2000000"})
    void aFixedPlayerKeepsTheHighestRateUpToItsVideos(String ownRate, double played) {
        assertThat(metric(
                        run("catalog.ladder=[400kb/s, 800kb/s, 2Mb/s]", "catalog.bit-rate=" + ownRate),
                        "played_bits_per_second"))
                .isEqualTo(played);
    }

    @Test
    void onlyWhatHappensAfterTheWarmUpCounts() {
        RunSummary result = run("viewers.link=500kb/s", "warm-up=19s");
        assertThat(metric(result, "viewers")).isEqualTo(1);
        assertThat(metric(result, "stall_s")).isEqualTo(11);
        assertThat(metric(result, "played_s")).isEqualTo(12);
    }

    @Test
    void theViewersOfAChannelShareOneFetchOfEachSegment() {
        RunSummary result = run(
                "duration=60s",
                "workload={flash-crowds=[], live={channels=2, viewers=25}}",
                "viewers.buffer=8s",
                "network={origin-latency=300ms, origin-bandwidth=100Mb/s}");
        assertThat(metric(result, "viewers")).isEqualTo(50);
        assertThat(metric(result, "requests")).isEqualTo(50 * 33);
        assertThat(metric(result, "bytes_sent_by_origin")).isEqualTo(2 * 33 * 250_000);
        // All ask within 200 ms of a segment's appearance, and so before its first byte has come.
        assertThat(metric(result, "delayed_hits")).isGreaterThanOrEqualTo(2 * 30 * 24);
    }

    @Test
    void aFaultAfterTheLastArrivalIsTakenAndItsStallIsItsCost() {
        RunSummary result = run("script=[{at=5s, pause=proxy-1}, {at=15s, resume=proxy-1}, {at=1h, crash=proxy-1}]");
        assertThat(result.failovers()).hasSize(1);
        Metrics costs = result.failovers().get(0).costs();
        // The buffer holds the video up to 10 s when the proxy is paused.
        assertThat(costs.get("extra_stall_s").doubleValue()).isCloseTo(5, within(0.01));
        assertThat(costs.get("extra_stalls")).isEqualTo(1L);
        assertThat(costs.get("extra_viewers_stalled")).isEqualTo(1L);
    }

    @ParameterizedTest
    @CsvSource({"crash, false", "pause, false", "crash, true", "pause, true", "drain, true"})
    void aPlayerGoesOnAtAnotherProxy(String fault, boolean relay) {
        RunSummary result = run(
                "servers.count=2",
                "directory.relay=" + relay,
                "duration=20s",
                "workload={flash-crowds=[], live={channels=1, viewers=4}}",
                "viewers.buffer=8s",
                "network.origin-bandwidth=4Mb/s",
                "script=[{at=6500ms, " + fault + "=proxy-1}]");
        assertThat(metric(result, "played_s")).isEqualTo(4 * 26);
        assertThat(metric(result, "stall_s")).isZero();
        // A proxy that is drained finishes what it is sending.
        assertThat(metric(result, "downloads_resumed")).isEqualTo(fault.equals("drain") ? 0 : 2);
    }

    @Test
    void aViewerWhoseOnlyProxyNeverReturnsEndsStalled() {
        RunSummary result = TestScenarios.run(scenario("directory.relay=true", "script=[{at=5s, crash=proxy-1}]"));
        assertThat(metric(result, "played_s")).isEqualTo(10);
        assertThat(metric(result, "stalls")).isEqualTo(1);
        assertThat(metric(result, "unanswered")).isEqualTo(1);
    }

    @Test
    void aRelayingProxyTakesItsStartTimeToComeBack() {
        RunSummary result =
                run("directory.relay=true", "cluster.start-time=7s", "script=[{at=5s, restart=proxy-1, warm=true}]");
        assertThat(result.failovers().get(0).costs().get("time_to_revive_s")).isEqualTo(7.0);
        assertThat(result.failovers().get(0).costs().get("contents_kept")).isEqualTo(1.0);
        assertThat(metric(result, "played_s")).isEqualTo(20);
    }

    /** The first proxy has sent 1.25 MB of the 2.5 MB when it dies. */
    @Test
    void aRelayingProxyFetchesAllOfAVideoWhoseRestIsAskedFor() {
        RunSummary result = run(
                "viewers.player=none",
                "workload.requests-per-day=0.001",
                "servers.count=2",
                "directory.relay=true",
                "duration=20s",
                "network.origin-bandwidth=1Mb/s",
                "script=[{at=10s, crash=proxy-2}]");
        assertThat(metric(result, "downloads_resumed")).isEqualTo(1);
        assertThat(metric(result, "bytes_from_origin")).isEqualTo(2_500_000);
        assertThat(metric(result, "bytes_sent_by_origin")).isEqualTo(3_750_000);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void aLiveBolaPlayerWithAShortDelayStillLowersItsBitRate(int delay) {
        RunSummary result = run(
                "duration=60s",
                "workload={flash-crowds=[], live={channels=1, viewers=1, delay=" + delay + "}}",
                "viewers={player=bola, buffer=25s, link=1.2Mb/s}",
                "catalog.ladder=[300kb/s, 1Mb/s, 3Mb/s]");
        assertThat(metric(result, "played_bits_per_second")).isLessThan(2_000_000);
    }

    /** Two viewers in turn ask for ten segments of 250,000 bytes. On a disk, each takes 63 blocks of 4,096. */
    @ParameterizedTest
    @CsvSource({"false, 2500000, 0.5", "true, 2580479, 0", "true, 2580480, 0.5"})
    void aRelayingProxyCanCountTheBlocksOfARealDisk(boolean overhead, long capacityBytes, double byteHitRatio) {
        RunSummary result = run(
                "directory={relay=true, disk-overhead=" + overhead + "}",
                "servers={count=1, capacity=" + capacityBytes + "}",
                "duration=31s",
                "workload.flash-crowds=[{at=0, duration=1us, video=1, requests=1}, "
                        + "{at=30s, duration=1us, video=1, requests=1}]");
        assertThat(metric(result, "bytes_requested")).isEqualTo(5_000_000);
        assertThat(metric(result, "byte_hit_ratio")).isEqualTo(byteHitRatio);
    }

    @Test
    void aVideoOfOneByteIsRefused() {
        assertThatThrownBy(() -> run("catalog={length=auto, size=1B}")).hasMessageContaining("give --size");
    }

    @Test
    void theKillOfThePremiereCostsStallsAndBitRate() {
        RunSummary result = TestScenarios.run(TestScenarios.shipped("premiere"));
        assertThat(result.failures()).isEmpty();
        Metrics costs = result.failovers().get(0).costs();
        assertThat(costs.get("extra_stall_s").doubleValue()).isPositive();
        assertThat(costs.get("bits_per_second_lost").doubleValue()).isPositive();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            catalog.segment=none | needs catalog.segment or catalog.film
            viewers.buffer=1s | room for a whole segment of 2s
            viewers.link=5Mb | a bit rate such as
            viewers.link=absent.json | absent.json: no such file
            viewers.link=[] | a list of at least one
            catalog.ladder=[1Mb/s, 1000kb/s] | that all differ
            catalog.film=film.json | a film has its own segments
            protocol=interval | has no segments to fetch
            """)
    void badKeysAreRefused(String change, String cause) {
        assertThatThrownBy(() -> scenario(change))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(cause);
    }
}
