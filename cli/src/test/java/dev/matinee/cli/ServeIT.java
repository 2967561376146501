package dev.matinee.cli;

import static dev.matinee.proxy.server.ProxyFixture.SLICE;
import static dev.matinee.proxy.server.ProxyFixture.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.node.transport.FreePorts;
import dev.matinee.proxy.disk.DiskCache;
import dev.matinee.proxy.server.FakeOrigin;
import dev.matinee.proxy.server.HttpTestClient;
import dev.matinee.proxy.server.ProxyRunner;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code matinee serve} as processes: with real players, a real origin, and real kills. */
class ServeIT {
    private static final Pattern READY = Pattern.compile("serving (\\S+) \\(pid (\\d+), metrics at (\\S+)\\)");

    @TempDir
    Path folder;

    private record Proxy(String url, ProcessHandle process, String metrics) {}

    private ChildProcess serve(String origin, int jvms) throws IOException {
        ProcessBuilder command = ChildProcess.jar(
                "serve",
                "--origin",
                origin,
                "--port",
                "0",
                "--cache-dir",
                folder.resolve("cache").toString(),
                "--capacity",
                "200MB",
                "--jvms",
                "" + jvms,
                "--set",
                "serve.slice=16KiB");
        command.environment().put("MATINEE_NODE_OPTS", "-XX:TieredStopAtLevel=1");
        return new ChildProcess(command);
    }

    private static List<Proxy> proxies(ChildProcess serve, int count) {
        return serve.awaitLines(ProxyRunner.SERVING, count).stream()
                .flatMap(line -> READY.matcher(line).results())
                .map(parts -> new Proxy(
                        parts.group(1),
                        ProcessHandle.of(Long.parseLong(parts.group(2))).orElseThrow(),
                        parts.group(3)))
                .toList();
    }

    private String ffmpeg(String arguments) throws IOException {
        List<String> command =
                new ArrayList<>(List.of(ExternalTools.program("ffmpeg").toString(), "-nostdin", "-v", "error"));
        command.addAll(List.of(arguments.split(" ")));
        ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
        builder.environment().keySet().removeIf(name -> name.equalsIgnoreCase("http_proxy"));
        Invocation result = Invocation.of(builder);
        assertThat(result.status()).as(result.err()).isZero();
        return result.out();
    }

    private ChildProcess nginx(int port) throws IOException {
        String temporary = Stream.of("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
                .map(kind -> kind + "_temp_path tmp;")
                .collect(Collectors.joining(" "));
        Path conf = Files.writeString(
                folder.resolve("nginx.conf"),
                "daemon off; master_process off; pid nginx.pid; error_log stderr; events {}\n" + "http { " + temporary
                        + " access_log origin.log; server { listen 127.0.0.1:" + port + "; root .; expires 1h; } }");
        return new ChildProcess(new ProcessBuilder(
                ExternalTools.program("nginx").toString(), "-e", "stderr", "-p", folder + "/", "-c", conf.toString()));
    }

    @Test
    void ffmpegDecodesTheSameFramesThroughThreeProxiesAsFromNginx() throws IOException {
        ffmpeg("-f lavfi -i testsrc2=size=320x180:rate=24:duration=12 -c:v mpeg4 -b:v 600k -g 24 film.mp4");
        ffmpeg("-i film.mp4 -c:v mpeg2video -b:v 600k -g 24 -f hls -hls_time 2 -hls_list_size 0 film.m3u8");
        // In the second in which a file was written, nginx's tag proves nothing and peers do not share it.
        try (Stream<Path> files = Files.list(folder)) {
            for (Path file : files.toList()) {
                Files.setLastModifiedTime(file, FileTime.fromMillis(1_600_000_000_000L));
            }
        }
        int port = FreePorts.find(1).get(0);
        String origin = "http://127.0.0.1:" + port;
        try (ChildProcess nginx = nginx(port);
                ChildProcess serve = serve(origin, 3)) {
            List<Proxy> proxies = proxies(serve, 3);
            assertThat(nginx.handle().isAlive()).isTrue();

            for (String input : List.of("-ss 7 -i URL/film.mp4 -t 2", "-ss 2 -i URL/film.mp4", "-i URL/film.m3u8")) {
                String direct = ffmpeg(input.replace("URL", origin) + " -f framemd5 -");
                assertThat(direct.lines().count()).isGreaterThan(48);
                for (Proxy proxy : proxies) {
                    assertThat(ffmpeg(input.replace("URL", proxy.url()) + " -f framemd5 -"))
                            .isEqualTo(direct);
                }
            }

            assertThat(HttpTestClient.metric(proxies.get(2).metrics(), "matinee_sent_bytes_total{source=\"peer\"}"))
                    .isGreaterThan(1e6);
            serve.handle().destroy();
            serve.finish();
            assertThat(proxies).noneMatch(proxy -> proxy.process().isAlive());
        }
    }

    @Test
    void rangesStayRightWhileAPeerIsKilledAndAfterAllAreKilledInMidWrite() throws IOException {
        long length = (5L << 30) + 7;
        Random random = new Random(1);
        try (FakeOrigin origin = new FakeOrigin()) {
            origin.add("/huge", length);
            FakeOrigin.OriginFile stalled = origin.add("/stalled", 4 * SLICE);
            stalled.gateAt = 2 * SLICE + 4096;
            try (ChildProcess serve = serve(origin.url(), 2)) {
                List<Proxy> proxies = proxies(serve, 2);
                IntStream.range(0, 300)
                        .forEach(request ->
                                HttpTestClient.randomRange(proxies.get(1).url() + "/huge", length, SLICE, random));
                for (int request = 0; request < 500; request++) {
                    HttpTestClient.randomRange(proxies.get(0).url() + "/huge", length, SLICE, random);
                    if (request == 5) {
                        CompletableFuture.runAsync(proxies.get(1).process()::destroyForcibly);
                    }
                }
                assertThat(HttpTestClient.metric(proxies.get(0).metrics(), "matinee_sent_bytes_total{source=\"peer\"}"))
                        .isPositive();

                double stored = HttpTestClient.metric(proxies.get(0).metrics(), "matinee_stored_bytes");
                HttpTestClient.start("GET", proxies.get(0).url() + "/stalled");
                eventually(() -> HttpTestClient.metric(proxies.get(0).metrics(), "matinee_stored_bytes")
                                >= stored + 2 * DiskCache.footprintOf(SLICE)
                        && hasHalfASlice());
                proxies.get(0).process().destroyForcibly();
                assertThat(serve.finish().status()).isEqualTo(3);
            }
            stalled.gateAt = -1;
            assertRestartServesWhatWasComplete(origin);
        }
    }

    private boolean hasHalfASlice() throws IOException {
        try (Stream<Path> files = Files.list(folder.resolve("cache/proxy-1"))) {
            return files.anyMatch(
                    file -> file.toString().endsWith(".part") && file.toFile().length() == 4096);
        }
    }

    private void assertRestartServesWhatWasComplete(FakeOrigin origin) throws IOException {
        try (ChildProcess serve = serve(origin.url(), 1)) {
            String url = proxies(serve, 1).get(0).url();
            origin.requests.clear();

            assertThat(HttpTestClient.get(url + "/stalled").body()).isEqualTo(FakeOrigin.bytes(1, 0, 4 * SLICE));

            assertThat(origin.requests)
                    .map(request -> request.getFirst("Range"))
                    .containsExactly("bytes=32768-49151", "bytes=49152-65535");
            assertThat(hasHalfASlice()).isFalse();
        }
    }
}
