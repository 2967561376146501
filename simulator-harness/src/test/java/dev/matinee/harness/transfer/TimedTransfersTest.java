package dev.matinee.harness.transfer;

import static dev.matinee.harness.TestScenarios.metric;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.matinee.core.settings.Micros;
import dev.matinee.harness.TestScenarios;
import dev.matinee.harness.clock.EventQueue;
import dev.matinee.harness.engine.RunSummary;
import dev.matinee.harness.metrics.MeasurementWindow;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.scenario.ScenarioSource;
import dev.matinee.harness.topology.LinkPath;
import dev.matinee.harness.topology.RoutingTable;
import dev.matinee.harness.topology.TransferEnd;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.Outcome;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.Server;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import dev.matinee.protocol.transfer.TransferContext;
import dev.matinee.protocol.transfer.TransferOrder;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Transfers with no fault. At 8 Mb/s, a video of 100 MB takes 100 s. */
class TimedTransfersTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"10MB|0.5", "{mean=10MB}|0.5", "[1MB,19MB]|0.5", "10MB|0.8"})
    void missesThroughOneLinkTakeTheTimeOfProcessorSharing(String size, double load) {
        RunSummary result = TestScenarios.run(TestScenarios.of(
                "duration=1d",
                "servers.capacity=0",
                "catalog={videos=20000, length=auto, size=" + size + "}",
                "workload={zipf-exponent=0, requests-per-day=" + Math.round(86_400 * load) + "}",
                "network={transfers=timed, origin-bandwidth=80Mb/s}"));

        double secondsAlone = metric(result, "bytes_requested") / metric(result, "requests") / 10e6;
        double use = metric(result, "link_use.origin");
        assertThat(use).isCloseTo(load, withinPercentage(3));
        assertThat(metric(result, "transfer_mean_ms") / 1000).isCloseTo(secondsAlone / (1 - use), withinPercentage(5));
    }

    @Test
    void bytesArePassedOnAsTheyArrive() {
        SmallCluster cluster =
                new SmallCluster("network.server-bandwidth=8Mb/s", "network.origin-latency=2s").ask(0, 1, 7);

        RunSummary result = cluster.run();

        assertThat(metric(result, "first_byte_mean_ms")).isEqualTo(2_000);
        assertThat(metric(result, "transfer_mean_ms")).isEqualTo(100_000);
        assertThat(metric(result, "link_use.proxy-1_in")).isEqualTo(0.1);
        assertThat(metric(result, "link_use.proxy-1_out")).isEqualTo(0.1);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aRequestJoinsTheFetchUnderWayAndEndsWithIt(boolean relay) {
        SmallCluster cluster = new SmallCluster("network.origin-bandwidth=8Mb/s", "directory.relay=" + relay)
                .ask(0, 1, 7)
                .ask(40, 1, 7)
                .ask(101, 1, 7);

        RunSummary result = cluster.run();

        assertThat(List.of(cluster.secondsOf(0), cluster.secondsOf(40), cluster.secondsOf(101)))
                .containsExactly(100.0, 60.0, 0.0);
        assertThat(metric(result, "delayed_hits")).isEqualTo(1);
        assertThat(metric(result, "misses")).isEqualTo(1);
        assertThat(metric(result, "bytes_sent_by_origin")).isEqualTo(100e6);
    }

    @Test
    void aLateClientCatchesUpAsFastAsTheCardAllows() {
        SmallCluster cluster = new SmallCluster("network={origin-bandwidth=8Mb/s, server-bandwidth=24Mb/s}")
                .ask(0, 1, 7)
                .ask(80, 1, 7);

        cluster.run();

        // It has 2 MB/s for the 20 s beside the first client, and then all 3 MB/s for the other 60 MB.
        assertThat(cluster.secondsOf(80)).isCloseTo(40, within(0.001));
    }

    @Test
    void aPeerReadsAFetchUnderWayAndCannotOvertakeIt() {
        SmallCluster cluster =
                new SmallCluster("network.origin-bandwidth=8Mb/s").ask(0, 1, 7).ask(30, 2, 7);

        RunSummary result = cluster.run();

        assertThat(cluster.secondsOf(30)).isCloseTo(70, within(0.001));
        assertThat(metric(result, "outcomes.download_peer")).isEqualTo(1);
        assertThat(metric(result, "bytes_sent_by_origin")).isEqualTo(100e6);
        assertThat(metric(result, "bytes_between_servers")).isEqualTo(100e6);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 50})
    void aReaderBehindASlowLinkHoldsUpNobodyElse(int secondsLater) {
        SmallCluster cluster = new SmallCluster(
                        "servers.count=2",
                        "network={origin-bandwidth=800kb/s, origin-latency=1s}",
                        "network.topology={sites=[{name=A}, {name=B}], links=[{from=A, to=B, km=0, bandwidth=80kb/s}]}")
                .ask(0, 1, 7)
                .ask(2 + secondsLater, 2, 7);

        cluster.run();

        assertThat(cluster.secondsOf(0)).isCloseTo(1_001, within(0.01));
        assertThat(cluster.secondsOf(2 + secondsLater)).isCloseTo(10_000, withinPercentage(0.1));
    }

    @Test
    void aCrowdThatJoinsOneFetchSharesTheCard() {
        SmallCluster cluster = new SmallCluster("network={origin-bandwidth=8Mb/s, server-bandwidth=80Mb/s}");
        IntStream.range(0, 50).forEach(client -> cluster.ask(0, 1, 7));

        RunSummary result = cluster.run();

        assertThat(metric(result, "transfer_mean_ms")).isCloseTo(50 * 10_000, withinPercentage(0.5));
        assertThat(metric(result, "delayed_hits")).isEqualTo(49);
    }

    @ParameterizedTest
    @ValueSource(strings = {"virtual", "distance", "prefix"})
    void aStoreThatServesFromABufferFetchesNothingTwice(String store) {
        Function<String, Double> originBytes = transfers -> metric(
                new SmallCluster("store.policy=" + store, "network.transfers=" + transfers)
                        .ask(0, 1, 7)
                        .ask(20, 1, 7)
                        .ask(40, 1, 7)
                        .ask(60, 1, 7)
                        .run(),
                "bytes_from_origin");

        assertThat(originBytes.apply("timed")).isEqualTo(originBytes.apply("instant"));
    }

    @ParameterizedTest
    @CsvSource({"false, 200e6", "true, 100e6"})
    void onlyAProxyThatRelaysCollapsesMissesThatItsStoreDoesNotAdmit(boolean relay, double originBytes) {
        SmallCluster cluster =
                new SmallCluster("servers.capacity=1MB", "network.origin-bandwidth=8Mb/s", "directory.relay=" + relay);

        assertThat(metric(cluster.ask(0, 1, 7).ask(10, 1, 7).run(), "bytes_sent_by_origin"))
                .isEqualTo(originBytes);
    }

    @Test
    void theOriginSendsAWholeVideoThatIsAdmittedForAViewerWhoLeaves() {
        RunSummary result =
                new SmallCluster("viewers.leave-share=1").ask(0, 1, 7).run();

        assertThat(metric(result, "bytes_from_origin"))
                .isEqualTo(metric(result, "bytes_requested"))
                .isLessThan(100e6);
        assertThat(metric(result, "bytes_sent_by_origin")).isEqualTo(100e6);
    }

    @ParameterizedTest
    @ValueSource(strings = {"broadcast", "icp", "crisp", "carp", "digest", "none"})
    void transfersThatTakeNoTimeGiveTheDigestOfInstantOnes(String lookup) {
        String[] free = {
            "warm-up=0",
            "duration=3h",
            "store.policy=lru",
            "directory.lookup=" + lookup,
            "network={latency=0, origin-latency=0}"
        };
        ScenarioSource source = TestScenarios.source("directory");

        RunSummary timed = TestScenarios.run(TestScenarios.read(source.set("network.transfers=timed"), free));

        assertThat(timed.digest())
                .isEqualTo(TestScenarios.run(TestScenarios.read(source, free)).digest());
        assertThat(metric(timed, "bytes_sent_by_origin")).isEqualTo(metric(timed, "bytes_from_origin"));
    }

    @Test
    void aProtocolThatGivesNoOrdersHasItsAnswersDelivered() {
        Scenario scenario = new SmallCluster("network={origin-bandwidth=8Mb/s, server-bandwidth=80Mb/s}")
                .ask(0, 1, 7)
                .scenario();
        Outcome any = scenario.deployment().outcomes().get(0);

        RunSummary result = TestScenarios.run(TestScenarios.withServers(
                scenario,
                context ->
                        new ScriptedServer(request -> context.reply(new Reply.Answer(request.id(), any, 60_000_000)))));

        // The cached 60 MB take 6 s through the card, and the other 40 MB take 40 s from the origin.
        assertThat(metric(result, "transfer_mean_ms")).isEqualTo(46_000);
        assertThat(result.failures()).isEmpty();
    }

    @Test
    void aFetchThatIsNeverFilledOrClosedIsAViolation() {
        Scenario scenario = new SmallCluster().ask(0, 1, 7).scenario();
        Outcome any = scenario.deployment().outcomes().get(0);

        RunSummary result = TestScenarios.run(TestScenarios.withServers(
                scenario,
                context -> new ScriptedServer(request -> {
                    TransferContext.ordersOf(context).accept(new TransferOrder.Open(request.id(), request.video(), 0));
                    TransferContext.ordersOf(context).accept(new TransferOrder.Attach(request.id(), request.id()));
                    context.reply(new Reply.Answer(request.id(), any, 0));
                })));

        assertThat(String.join("; ", result.failures()))
                .contains("proxy-1 has left its fetch of video 7 open", "never got all their bytes");
    }

    @Test
    void aLinkThatCarriesMoreThanItsBandwidthIsAViolation() {
        Scenario scenario = new SmallCluster("network.origin-bandwidth=8Mb/s").scenario();
        RunRecorder recorder = new RunRecorder(scenario, new MeasurementWindow(0, 1), List.of(), List.of());
        EventQueue clock = new EventQueue();
        LinkMeter meter = new LinkMeter(scenario.links(), clock, recorder);
        LinkPath path =
                new RoutingTable(scenario.links(), 0).pathOf(TransferEnd.ORIGIN, TransferEnd.server(new ServerId(0)));

        for (long bytes : new long[] {1_000_000, 1_000_010}) {
            clock.runUntil(clock.nowMicros() + Micros.SECOND);
            meter.add(path, bytes);
            meter.endPeriod();
        }

        assertThat(recorder.violations().firstFew())
                .containsExactly("at 2s, the link origin has carried more than its bandwidth allows");
    }

    /** A server of another protocol, which does nothing but handle requests. */
    private record ScriptedServer(Consumer<ClientMessage.Request> onRequest) implements Server {
        @Override
        public void onClient(ClientMessage message) {
            onRequest.accept((ClientMessage.Request) message);
        }

        @Override
        public void onStart(List<ServerId> others) {}

        @Override
        public void onMessage(ServerId from, Message message) {}

        @Override
        public void onTimer(Timer timer) {}

        @Override
        public void onMembership(ServerId server, boolean up) {}
    }
}
