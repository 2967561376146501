package dev.matinee.cli;

import static dev.matinee.proxy.server.ProxyFixture.SLICE;
import static dev.matinee.proxy.server.ProxyFixture.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import dev.matinee.cli.ServeProcess.Proxy;
import dev.matinee.protocol.transfer.DiskFootprint;
import dev.matinee.proxy.server.FakeOrigin;
import dev.matinee.proxy.server.HttpTestClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;

/** {@code matinee serve} as processes: with real players, a real origin, and real kills. */
class ServeIT {
    @TempDir
    Path folder;

    private ServeProcess serve(String origin, int jvms, String... options) throws IOException {
        return new ServeProcess(origin, folder.resolve("cache"), jvms, options);
    }

    private String ffmpeg(String arguments) throws IOException {
        return Ffmpeg.run(folder, arguments);
    }

    @Test
    void ffmpegDecodesTheSameFramesThroughThreeProxiesAsFromNginx() throws IOException {
        ffmpeg("-f lavfi -i testsrc2=size=320x180:rate=24:duration=12 -c:v mpeg4 -b:v 600k -g 24 film.mp4");
        ffmpeg("-i film.mp4 -c:v mpeg2video -b:v 600k -g 24 -f hls -hls_time 2 -hls_list_size 0 film.m3u8");
        try (NginxOrigin origin = new NginxOrigin(folder);
                ServeProcess serve = serve(origin.url(), 3)) {
            List<Proxy> proxies = serve.awaitProxies();
            origin.assertRunning();

            for (String input : List.of("-ss 7 -i URL/film.mp4 -t 2", "-ss 2 -i URL/film.mp4", "-i URL/film.m3u8")) {
                String direct = ffmpeg(input.replace("URL", origin.url()) + " -f framemd5 -");
                assertThat(direct.lines().count()).isGreaterThan(48);
                for (Proxy proxy : proxies) {
                    assertThat(ffmpeg(input.replace("URL", proxy.url()) + " -f framemd5 -"))
                            .isEqualTo(direct);
                }
            }

            assertThat(proxies.get(2).metric("matinee_sent_bytes_total{source=\"peer\"}"))
                    .isGreaterThan(1e6);
            serve.parent().handle().destroy();
            serve.parent().finish();
            assertThat(proxies).noneMatch(proxy -> proxy.process().isAlive());
        }
    }

    @Test
    @Execution(CONCURRENT)
    void rangesStayRightWhileAPeerIsKilledAndAfterAllAreKilledInMidWrite() throws IOException {
        long length = (5L << 30) + 7;
        Random random = new Random(1);
        try (FakeOrigin origin = new FakeOrigin()) {
            origin.add("/huge", length);
            FakeOrigin.OriginFile stalled = origin.add("/stalled", 4 * SLICE);
            stalled.gateAt = 2 * SLICE + 4096;
            // Read-ahead would store the slice after the one that is stalled.
            try (ServeProcess serve = serve(origin.url(), 2, "--set=serve.read-ahead=0")) {
                List<Proxy> proxies = serve.awaitProxies();
                IntStream.range(0, 150)
                        .forEach(request ->
                                HttpTestClient.randomRange(proxies.get(1).url() + "/huge", length, SLICE, random));
                for (int request = 0; request < 250; request++) {
                    HttpTestClient.randomRange(proxies.get(0).url() + "/huge", length, SLICE, random);
                    if (request == 5) {
                        CompletableFuture.runAsync(proxies.get(1).process()::destroyForcibly);
                    }
                }
                assertThat(proxies.get(0).metric("matinee_sent_bytes_total{source=\"peer\"}"))
                        .isPositive();

                double stored = proxies.get(0).metric("matinee_stored_bytes");
                HttpTestClient.start("GET", proxies.get(0).url() + "/stalled");
                eventually(() -> proxies.get(0).metric("matinee_stored_bytes") >= stored + 2 * DiskFootprint.of(SLICE)
                        && hasHalfASlice());
                proxies.get(0).process().destroyForcibly();
                serve.parent().handle().destroy();
                serve.parent().finish();
            }
            stalled.gateAt = -1;
            assertRestartServesWhatWasComplete(origin);
        }
    }

    @Test
    @Execution(CONCURRENT)
    void aProxyThatDiesComesBackOnItsPortAndHasThePurgeThatItMissed() throws IOException {
        try (FakeOrigin origin = new FakeOrigin();
                ServeProcess serve = serve(origin.url(), 2)) {
            FakeOrigin.OriginFile purged = origin.add("/old", 100);
            origin.add("/kept", 100);
            List<Proxy> proxies = serve.awaitProxies();
            Proxy killed = proxies.get(1);
            List.of("/old", "/kept").forEach(path -> HttpTestClient.get(killed.url() + path));
            eventually(() -> killed.metric("matinee_stored_bytes") == 2 * DiskFootprint.of(100));
            killed.process().destroyForcibly();
            eventually(() -> !killed.process().isAlive());
            purged.version = 2;
            Invocation purge =
                    Invocation.of("purge", "/old", "--admin", proxies.get(0).metricsUrl());
            // The proxy may have come back in time to confirm.
            assertThat(purge.out()).contains(purge.status() == 0 ? "2 of 2" : "not confirmed by proxy-2");

            await().ignoreExceptions()
                    .atMost(Duration.ofMinutes(1))
                    .until(() -> killed.metric("matinee_peers_up") == 1);
            assertThat(HttpTestClient.get(killed.url() + "/old").body()).isEqualTo(FakeOrigin.bytes(2, 0, 100));
            assertThat(HttpTestClient.get(killed.url() + "/kept").body()).isEqualTo(FakeOrigin.bytes(1, 0, 100));
            assertThat(origin.requests).hasSize(3);
            assertThat(Invocation.of("purge", "/", "--prefix", "--json", "--admin", killed.metricsUrl())
                            .json()
                            .get("confirmed"))
                    .hasSize(2);
            assertThat(Invocation.of("purge", "/old", "--admin", killed.url()).err())
                    .contains("is not the metrics port");
        }
    }

    private boolean hasHalfASlice() throws IOException {
        try (Stream<Path> files = Files.list(folder.resolve("cache/proxy-1"))) {
            return files.anyMatch(
                    file -> file.toString().endsWith(".part") && file.toFile().length() == 4096);
        }
    }

    private void assertRestartServesWhatWasComplete(FakeOrigin origin) throws IOException {
        try (ServeProcess serve = serve(origin.url(), 1)) {
            String url = serve.awaitProxies().get(0).url();
            origin.requests.clear();

            assertThat(HttpTestClient.get(url + "/stalled").body()).isEqualTo(FakeOrigin.bytes(1, 0, 4 * SLICE));

            assertThat(origin.requests)
                    .map(request -> request.getFirst("Range"))
                    .containsExactlyInAnyOrder("bytes=32768-49151", "bytes=49152-65535");
            assertThat(hasHalfASlice()).isFalse();
        }
    }
}
