package dev.matinee.proxy.server;

import static dev.matinee.proxy.server.HttpTestClient.get;
import static dev.matinee.proxy.server.HttpTestClient.header;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import com.typesafe.config.ConfigUtil;
import dev.matinee.node.transport.Endpoint;
import dev.matinee.proxy.http.Headers;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Proxies that serve each other. The tests overlap, because each has its own proxies and mostly waits. */
class PeerCooperationIT extends ClusterFixture {

    @Execution(CONCURRENT)
    @Test
    void aReloadThatFailsDoesNotKeepAProxyFromLendingItsCopy() throws IOException {
        List<ServingProxy> proxies = cluster(origin.url(), Optional.empty(), LONG_TIMEOUTS);
        origin.add("/video", SLICE);
        get(proxies.get(0).url() + "/video");
        awaitSlices(1, 1);
        eventually(() ->
                files(1, ".slice").stream().allMatch(slice -> proxies.get(1).knowsPeerFor(idOf(slice))));
        origin.close();

        assertThat(get(proxies.get(0).url() + "/video", "Cache-Control", "no-cache")
                        .statusCode())
                .isEqualTo(502);

        assertThat(get(proxies.get(1).url() + "/video").body()).isEqualTo(FakeOrigin.bytes(1, 0, SLICE));
    }

    @Execution(CONCURRENT)
    @Test
    void underCarpOnlyTheOwnerKeepsASliceThatCameTooSlowlyForItsPeer() throws IOException {
        List<ServingProxy> proxies =
                cluster(origin.url(), Optional.empty(), "directory.lookup = carp, serve.peer-timeout = 100ms");
        FakeOrigin.OriginFile file = origin.add("/video", SLICE);
        file.gateAt = 8_192;
        List<CompletableFuture<byte[]>> bodies = proxies.stream()
                .map(proxy -> CompletableFuture.supplyAsync(
                        () -> get(proxy.url() + "/video").body(), task -> new Thread(task).start()))
                .toList();
        eventually(() -> origin.requests.size() >= 2);

        file.gate.countDown();

        bodies.forEach(body -> assertThat(body.join()).isEqualTo(FakeOrigin.bytes(1, 0, SLICE)));
        eventually(() -> files(1, ".part").isEmpty() && files(2, ".part").isEmpty());
        assertThat(files(1, ".slice").size() + files(2, ".slice").size()).isEqualTo(1);
    }

    @Execution(CONCURRENT)
    @Test
    void underCarpTheSlicesOfAnOwnerThatHasJustEndedAreKeptByTheNext() throws IOException {
        List<ServingProxy> proxies = cluster(origin.url(), Optional.empty(), "directory.lookup = carp");
        origin.add("/video", 16 * SLICE);
        stop(proxies.get(1));
        assertThat(get(proxies.get(0).url() + "/video").body()).isEqualTo(FakeOrigin.bytes(1, 0, 16 * SLICE));
        awaitSlices(1, 16);
    }

    /**
     * One video is fetched through the first proxy. Once the proxies know of each other's slices, the second gets it.
     */
    private void assertSecondProxyCostsTheOriginNothing(List<ServingProxy> proxies, FakeOrigin from) {
        from.add("/video", 8 * SLICE);
        get(proxies.get(0).url() + "/video");
        // Under CARP each proxy keeps the slices that it owns. Under any other lookup the first keeps them all.
        eventually(() -> files(1, ".slice").size() + files(2, ".slice").size() == 8);
        eventually(() ->
                files(1, ".slice").stream().allMatch(slice -> proxies.get(1).knowsPeerFor(idOf(slice))));
        assertThat(from.requests).hasSize(8);

        byte[] body = get(proxies.get(1).url() + "/video").body();

        assertThat(body).isEqualTo(FakeOrigin.bytes(1, 0, 8 * SLICE));
        assertThat(from.requests).hasSize(8);
        assertThat(HttpTestClient.metric(proxies.get(1).metricsUrl(), "matinee_peer_failures_total"))
                .isZero();
        eventually(() -> HttpTestClient.metric(proxies.get(0).metricsUrl(), "matinee_lent_bytes_total")
                == (long) files(1, ".slice").size() * SLICE);
    }

    private static long idOf(Path sliceFile) {
        return HexFormat.fromHexDigitsToLong(sliceFile.getFileName().toString().replace(".slice", ""));
    }

    @Execution(CONCURRENT)
    @ParameterizedTest
    @ValueSource(
            strings = {
                "lookup=broadcast",
                "lookup=icp",
                "lookup=crisp",
                "lookup=carp",
                "lookup=digest, digest.period=50ms",
                "placement=pooled"
            })
    void aVideoThatOneProxyHasCostsTheOriginNothingAtAnother(String choice) throws IOException {
        assertSecondProxyCostsTheOriginNothing(
                cluster(origin.url(), Optional.empty(), LONG_TIMEOUTS, "directory={" + choice + "}"), origin);
    }

    @Execution(CONCURRENT)
    @Test
    void aWrongPortInTheListOfPeersAtWhichAnHttpServerAnswersCostsOnlyThatPeer() throws Exception {
        try (ServerSocket stranger = new ServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
            wrongPorts.add(stranger.getLocalPort());
            List<ServingProxy> proxies = cluster(origin.url(), Optional.empty(), LONG_TIMEOUTS);
            stranger.setSoTimeout(30_000);
            for (int answers = 0; answers < 20; answers++) {
                try (Socket connection = stranger.accept()) {
                    connection
                            .getOutputStream()
                            .write("HTTP/1.1 400 Bad Request\r\n\r\n".getBytes(StandardCharsets.US_ASCII));
                }
            }

            assertSecondProxyCostsTheOriginNothing(proxies, origin);
        }
    }

    @Execution(CONCURRENT)
    @Test
    void aReloadAsksTheOriginForTheFirstSliceAlone() throws IOException {
        List<ServingProxy> proxies =
                cluster(origin.url(), Optional.empty(), "directory.lookup=icp", "directory.icp-timeout=30s");
        origin.add("/a", 8 * SLICE);
        get(proxies.get(0).url() + "/a");
        awaitSlices(1, 8);
        origin.requests.clear();

        assertThat(get(proxies.get(1).url() + "/a", "Cache-Control", "max-age=0")
                        .body())
                .isEqualTo(FakeOrigin.bytes(1, 0, 8 * SLICE));
        assertThat(origin.requests).hasSize(1);
    }

    @Execution(CONCURRENT)
    @Test
    void aPeerThatHasLostItsCopyDeclinesAndPassesNothingOn() throws IOException {
        List<ServingProxy> proxies =
                cluster(origin.url(), Optional.empty(), "directory.lookup=icp", "directory.icp-timeout=30s");
        origin.add("/a", SLICE);
        get(proxies.get(0).url() + "/a");
        awaitSlices(1, 1);
        Files.delete(files(1, ".slice").get(0));

        assertThat(header(get(proxies.get(1).url() + "/a"), "Cache-Status")).isEqualTo("matinee; fwd=miss");

        assertThat(HttpTestClient.metric(proxies.get(0).metricsUrl(), "matinee_origin_requests_total"))
                .isEqualTo(1);
        assertThat(HttpTestClient.metric(proxies.get(1).metricsUrl(), "matinee_peer_failures_total"))
                .isEqualTo(1);
    }

    @Execution(CONCURRENT)
    @Test
    void aPeerThatDiesInMidSliceIsReplacedByTheOrigin() throws IOException {
        List<ServingProxy> proxies = cluster(
                origin.url(),
                Optional.empty(),
                "directory.lookup=icp",
                // The search for a second source asks the dead peer too, and so takes this long.
                "directory.icp-timeout=4s",
                "serve.peer-timeout=1m");
        FakeOrigin.OriginFile file = origin.add("/a", SLICE);
        file.gateAt = 8192;
        HttpTestClient.start("GET", proxies.get(0).url() + "/a");
        eventually(() -> HttpTestClient.metric(proxies.get(0).metricsUrl(), "matinee_sent_bytes_total") == 8192);
        CompletableFuture<byte[]> body =
                HttpTestClient.start("GET", proxies.get(1).url() + "/a").thenApply(response -> response.body());
        eventually(() -> HttpTestClient.metric(proxies.get(1).metricsUrl(), "matinee_sent_bytes_total{source=\"peer\"}")
                == 8192);

        stop(proxies.get(0));
        file.gate.countDown();

        assertThat(body.join()).isEqualTo(FakeOrigin.bytes(1, 0, SLICE));
    }

    @Execution(CONCURRENT)
    @ParameterizedTest
    @ValueSource(strings = {"broadcast", "icp"})
    void simultaneousMissesOfANewSegmentCostTheOriginOneCopy(String lookup) throws IOException {
        List<ServingProxy> proxies = cluster(
                origin.url(), Optional.empty(), LONG_TIMEOUTS, "directory={collapse=true, lookup=" + lookup + "}");
        for (int segment = 0; segment < 5; segment++) {
            String path = "/" + segment;
            origin.add(path, 3 * SLICE).with("Last-Modified", Headers.dateOfNow());
            assertThat(IntStream.range(0, 8)
                            .mapToObj(viewer -> HttpTestClient.start(
                                    "GET", proxies.get(viewer % 2).url() + path))
                            .toList())
                    .allSatisfy(
                            viewer -> assertThat(viewer.join().body()).isEqualTo(FakeOrigin.bytes(1, 0, 3 * SLICE)));
        }
        assertThat(origin.bytesSent).hasValue(5 * 3 * SLICE);
    }

    @Execution(CONCURRENT)
    @Test
    void aPeersStaleCopyStandsInForTheOriginUntilItIsPurged() throws IOException {
        List<ServingProxy> proxies = cluster(origin.url(), Optional.empty(), LONG_TIMEOUTS, "directory.lookup=icp");
        origin.add("/a", 2 * SLICE).with("Cache-Control", "max-age=0, stale-if-error=600");
        get(proxies.get(0).url() + "/a");
        awaitSlices(1, 2);
        origin.close();
        assertThat(get(proxies.get(1).url() + "/a").body()).isEqualTo(FakeOrigin.bytes(1, 0, 2 * SLICE));
        assertThat(HttpTestClient.purge(proxies.get(1), "/a").statusCode()).isEqualTo(200);
        assertThat(proxies).allMatch(proxy -> get(proxy.url() + "/a").statusCode() == 502);
    }

    @Execution(CONCURRENT)
    @Test
    void httpsForClients() throws Exception {
        Path store = TlsKeys.make(folder);
        origin.add("/a", 5 * SLICE);
        String url = proxy(
                        "serve.tls.certificate="
                                + ConfigUtil.quoteString(
                                        TlsKeys.certificateOf(store).toString()),
                        "serve.tls.key="
                                + ConfigUtil.quoteString(TlsKeys.keyOf(store).toString()))
                .url();
        HttpClient client = HttpClient.newBuilder()
                .sslContext(TlsKeys.context(store, false))
                .build();
        assertThat(url).startsWith("https://");
        assertThat(client.send(
                                HttpRequest.newBuilder(URI.create(url + "/a")).build(),
                                HttpResponse.BodyHandlers.ofByteArray())
                        .body())
                .isEqualTo(FakeOrigin.bytes(1, 0, 5 * SLICE));
    }

    @Execution(CONCURRENT)
    @Test
    void tlsToTheOriginAndBetweenPeers() throws Exception {
        Path store = TlsKeys.make(folder);
        HttpsServer server = HttpsServer.create();
        server.setHttpsConfigurator(new HttpsConfigurator(TlsKeys.context(store, true)));
        try (FakeOrigin secure = new FakeOrigin(server)) {
            String url = "https://127.0.0.1:" + secure.port();
            secure.add("/a", 5);
            assertThat(get(start(url, 3, Endpoint.loopback(), List.of()).url() + "/a")
                            .statusCode())
                    .isEqualTo(502);

            Optional<Endpoint.Tls> tls = Optional.of(new Endpoint.Tls(store, store, TlsKeys.PASSWORD));
            assertSecondProxyCostsTheOriginNothing(
                    cluster(
                            url,
                            tls,
                            LONG_TIMEOUTS,
                            "serve.origin-ca="
                                    + ConfigUtil.quoteString(
                                            TlsKeys.certificateOf(store).toString())),
                    secure);
        }
    }
}
