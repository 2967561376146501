package dev.matinee.harness.transfer;

import static dev.matinee.harness.TestScenarios.metric;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.matinee.core.BadInputException;
import dev.matinee.harness.engine.RunSummary;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.harness.trace.TraceCache;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Who is asked, and how far the bytes go, on {@link SmallCluster#TRIANGLE} with the origin 20 ms behind A. */
class MapRoutingTest {
    private static SmallCluster onTriangle(String... changes) {
        return new SmallCluster(
                Stream.concat(Stream.of(SmallCluster.TRIANGLE, "network.origin-latency=20ms"), Stream.of(changes))
                        .toArray(String[]::new));
    }

    @ParameterizedTest
    @CsvSource({"instant, auto, 25", "timed, auto, 25", "timed, B, 23", "timed, C, 20"})
    void aMissComesOverTheShortestPathFromBehindTheOriginsSite(String transfers, String site, double distance) {
        RunSummary result = onTriangle("network.transfers=" + transfers, "network.origin-site=" + site)
                .ask(0, 3, 7)
                .run();

        assertThat(metric(result, "source_distance_ms")).isEqualTo(distance);
    }

    @Test
    void theFirstByteTakesARoundTripToTheOriginsSite() {
        assertThat(metric(onTriangle("network.latency=1ms").ask(0, 3, 7).run(), "first_byte_mean_ms"))
                .isEqualTo(2 + 10 + 20);
    }

    @ParameterizedTest
    @ValueSource(strings = {"broadcast", "icp", "crisp", "digest"})
    void theNearestHolderIsAsked(String lookup) {
        for (int earlier = 0; earlier < 2; earlier++) {
            SmallCluster cluster =
                    onTriangle("warm-up=100s", "directory.lookup=" + lookup, "directory.digest.period=5s");
            // An earlier request changes the request's id, which would otherwise decide between the two holders.
            IntStream.range(0, earlier).forEach(unused -> cluster.ask(0, 1, 1));

            RunSummary result =
                    cluster.ask(1, 1, 7).ask(20, 2, 7).ask(200, 3, 7).run();

            assertThat(metric(result, "source_distance_ms")).isEqualTo(3);
        }
    }

    @Test
    void aHolderThatIsFurtherAwayThanTheOriginIsPassedOver() {
        RunSummary result = onTriangle("warm-up=100s", "network.origin-latency=4ms")
                .ask(0, 3, 7)
                .ask(200, 1, 7)
                .run();

        assertThat(metric(result, "source_distance_ms")).isEqualTo(4);
    }

    @Test
    void aRedirectedClientPaysForItsOwnDistance() {
        SmallCluster cluster = onTriangle("warm-up=100s", "servers.capacities.proxy-3=1MB")
                .ask(0, 1, 7)
                .ask(200, 3, 7);

        RunSummary result = cluster.run();

        assertThat(metric(result, "outcomes.peer_hit")).isEqualTo(1);
        assertThat(metric(result, "first_byte_mean_ms")).isEqualTo(10);
        assertThat(metric(result, "bytes_between_servers")).isEqualTo(100e6);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        servers.count=4                                     | there are 4 servers, each of which needs a site
        network.origin-site=D                               | the map has no site called 'D'
        script=[{at=1s, cut=[A, A]}]                        | no link joins A and A. A has links to B, C
        script=[{at=1s, cut=A}]                             | the two ends of a link
        script=[{at=1s, cut=[A, B]}, {at=2s, cut=[B, A]}]   | this link is cut already
        network.link-bandwidth=0                            | unlimited, or more than zero
        network.transfers=slow                              | one of instant, timed
        """)
    void aMistakeIsRefusedBeforeTheRun(String change, String message) {
        assertThatThrownBy(() -> onTriangle(change).scenario())
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message);
    }

    @Test
    void aBandwidthThatCanHaveNoEffectIsNoted() {
        List<String> notes = new ArrayList<>();

        Scenario.read(
                ScenarioSource.defaults().set("network.origin-bandwidth=1Gb/s").resolve(),
                new TraceCache(notes::add),
                notes::add);

        assertThat(notes).containsExactly("network.origin-bandwidth has no effect unless network.transfers = timed");
    }
}
