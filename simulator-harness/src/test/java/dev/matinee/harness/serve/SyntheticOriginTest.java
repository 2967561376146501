package dev.matinee.harness.serve;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.settings.Micros;
import dev.matinee.harness.TestScenarios;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.proxy.upstream.UpstreamClient;
import dev.matinee.proxy.upstream.UpstreamServer;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The origin and the clients' downloads, over loopback in one thread. Waits are on the loop's media clock. */
class SyntheticOriginTest {
    private final WallClockLoop loop = new WallClockLoop(10);
    private final OriginLedger ledger = new OriginLedger();
    private final List<String> events = new ArrayList<>();
    private final List<Long> endsMicros = new ArrayList<>();
    private UpstreamClient client;

    @BeforeEach
    void startOrigin() {
        Scenario scenario = TestScenarios.of("network={transfers=timed, origin-latency=500ms, origin-bandwidth=8Mb/s}");
        URI url = URI.create(new SyntheticOrigin(scenario, loop, ledger).listen());
        Duration timeout = Duration.ofMinutes(1);
        client = new UpstreamClient(
                new UpstreamServer(
                        new InetSocketAddress(url.getHost(), url.getPort()), Optional.empty(), "origin", "", timeout),
                Optional.empty(),
                timeout);
        loop.startMediaClock();
    }

    @AfterEach
    void closeSockets() {
        loop.close();
    }

    private void download(long seed, ClientMessage.Request request) {
        new HttpDownload(
                        loop,
                        request,
                        new ServerId(0),
                        SyntheticVideo.of(seed, request.video()),
                        new HttpDownload.Listener() {
                            @Override
                            public void onHeader(HttpDownload download, String cacheStatus) {
                                download.readBody();
                            }

                            @Override
                            public void onEnd(HttpDownload download) {
                                events.add("got " + download.receivedBytes());
                                endsMicros.add(loop.mediaClock().nowMicros());
                            }

                            @Override
                            public void onWrongBytes(HttpDownload download, long position) {
                                events.add("wrong at " + position);
                            }
                        })
                .send(client);
    }

    private void awaitEnds(int count) {
        assertThat(loop.runUntil(() -> endsMicros.size() == count, Micros.MINUTE))
                .isTrue();
    }

    @Test
    void noResponseIsQuickerThanTheLatencyAndTheSharedBandwidthAllow() {
        download(1, new ClientMessage.Request(1, new Video(1, 1_000_000, 1), 0));
        download(1, new ClientMessage.Request(2, new Video(2, 1_000_003, 1), 3));
        awaitEnds(2);
        assertThat(events).containsExactly("got 1000000", "got 1000000");
        assertThat(ledger.takeSentBytes()).isEqualTo(2_000_000);
        assertThat(endsMicros.get(1)).isGreaterThanOrEqualTo(2_500_000);
    }

    @Test
    void aClientThatExpectsAnotherSeedsBytesReportsThem() {
        download(2, new ClientMessage.Request(1, new Video(1, 1000, 1), 100));
        awaitEnds(1);
        assertThat(events).containsExactly("wrong at 100", "got 900");
    }
}
