package dev.matinee.proxy.server;

import static dev.matinee.proxy.server.HttpTestClient.get;
import static dev.matinee.proxy.server.HttpTestClient.header;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An origin that fails, is slow, or answers with errors. */
class OriginTroubleTest extends ProxyFixture {
    /** Each response is stale by 100 s when it arrives. */
    @Test
    void aStaleCopyStandsInForAFailingOriginAsFarAsTheOriginOrTheKeyAllows() throws IOException {
        String url = proxy("serve.stale-if-error=200s").url();
        Map<String, Boolean> servedByDirectives = Map.of(
                "",
                true,
                "stale-if-error=150",
                true,
                "stale-if-error=50",
                false,
                "must-revalidate",
                false,
                "s-maxage=10",
                false,
                "no-cache",
                false);
        servedByDirectives.forEach((directive, served) -> {
            FakeOrigin.OriginFile file = origin.add("/" + directive, SLICE + 1)
                    .with("Cache-Control", "max-age=10, " + directive)
                    .with("Age", "110");
            get(url + "/" + directive);
            eventually(() -> files(1, ".part").isEmpty());
            file.status = 503;
            assertThat(get(url + "/" + directive).statusCode()).as(directive).isEqualTo(served ? 200 : 503);
        });
        origin.close();
        HttpResponse<byte[]> stale = get(url + "/");
        assertThat(stale.body()).isEqualTo(FakeOrigin.bytes(1, 0, SLICE + 1));
        assertThat(header(stale, "Cache-Status")).isEqualTo("matinee; hit; detail=stale");
        assertThat(get(url + "/must-revalidate").statusCode()).isEqualTo(502);
        assertThat(get(url + "/", "Cache-Control", "no-cache").statusCode()).isEqualTo(502);
    }

    @Test
    void whatTheOriginHasWithdrawnDoesNotComeBackWhenItFails() throws IOException {
        FakeOrigin.OriginFile file = origin.add("/a", 5).with("Cache-Control", "max-age=0");
        String url = proxy().url() + "/a";
        get(url);
        awaitSlices(1, 1);
        file.status = 403;
        assertThat(get(url).statusCode()).isEqualTo(403);
        origin.close();
        assertThat(get(url).statusCode()).isEqualTo(502);
    }

    @Test
    void staleWhileRevalidateAnswersAtOnceAndAsksTheOriginOnce() throws IOException {
        FakeOrigin.OriginFile file = origin.add("/a", 5).with("Cache-Control", "max-age=0, stale-while-revalidate=600");
        String url = proxy().url() + "/a";
        get(url);
        awaitSlices(1, 1);
        file.with("Cache-Control", "max-age=600").version = 2;
        file.gatesHeader = true;
        IntStream.range(0, 5).forEach(client -> assertThat(get(url).body()).isEqualTo(FakeOrigin.bytes(1, 0, 5)));
        file.gate.countDown();
        eventually(() -> Arrays.equals(get(url).body(), FakeOrigin.bytes(2, 0, 5)));
        assertThat(origin.requests).hasSize(2);
    }

    @ParameterizedTest
    @CsvSource({"404, true", "503, false"})
    void clientsWhoWaitTogetherShareAnErrorWhichIsKeptOnlyIfThatIsAllowed(int status, boolean kept) throws IOException {
        FakeOrigin.OriginFile file = origin.add("/a", 5).with("Cache-Control", "x");
        file.status = status;
        file.gatesHeader = true;
        ServingProxy proxy = proxy("serve.error-lifetime=1m");
        List<CompletableFuture<HttpResponse<byte[]>>> clients = IntStream.range(0, 20)
                .mapToObj(client -> HttpTestClient.start("GET", proxy.url() + "/a"))
                .toList();
        eventually(() ->
                HttpTestClient.metric(proxy.metricsUrl(), "matinee_connections") == 20 && !origin.requests.isEmpty());
        file.gate.countDown();
        assertThat(clients)
                .allSatisfy(client -> assertThat(client.join().statusCode()).isEqualTo(status));
        // A request that was still on its way when the gate opened may have cost another.
        assertThat(origin.requests).hasSizeLessThan(5);
        awaitSlices(1, kept ? 1 : 0);
        stop(proxy);
        file.status = 0;
        HttpResponse<byte[]> afterRestart = get(proxy().url() + "/a");
        assertThat(afterRestart.statusCode()).isEqualTo(kept ? status : 200);
        assertThat(header(afterRestart, "Age")).isNotEmpty();
    }

    @Test
    void aLaterSliceThatFailsOnceIsTriedAgain() throws IOException {
        origin.add("/a", 6 * SLICE).failAt = 3 * SLICE;
        assertThat(get(proxy().url() + "/a").body()).isEqualTo(FakeOrigin.bytes(1, 0, 6 * SLICE));
        assertThat(origin.requests).hasSize(7);
    }

    @Test
    void nobodyWaitsForTheEndOfAChunkedResponseWhoNeedNot() throws IOException {
        FakeOrigin.OriginFile file = origin.add("/a", 4 * SLICE);
        file.ranges = false;
        file.chunked = true;
        file.gateAt = 8192;
        ServingProxy proxy = proxy();
        String url = proxy.url() + "/a";
        CompletableFuture<HttpResponse<byte[]>> all = HttpTestClient.start("GET", url, "Range", "bytes=0-");
        eventually(() -> HttpTestClient.metric(proxy.metricsUrl(), "matinee_sent_bytes_total") == 8192);
        assertThat(HttpTestClient.start("HEAD", url).join().statusCode()).isEqualTo(200);
        assertThat(header(get(url, "Range", "bytes=1-2"), "Content-Range")).isEqualTo("bytes 1-2/*");
        file.gate.countDown();
        assertThat(all.join().body()).isEqualTo(FakeOrigin.bytes(1, 0, 4 * SLICE));
    }

    @Test
    void aDiskThatTakesNothingShowsInTheHealthOfAProxyThatStillServes() throws IOException {
        origin.add("/a", 5);
        ServingProxy proxy = proxy();
        String health = proxy.metricsUrl().replace("metrics", "health");
        assertThat(get(health).body()).asString().isEqualTo("up\n");
        Files.move(folder.resolve("proxy-1"), folder.resolve("away"));
        assertThat(get(proxy.url() + "/a").body()).hasSize(5);
        assertThat(get(health).statusCode()).isEqualTo(200);
        assertThat(get(health).body()).asString().startsWith("up, but the cache cannot be written to");
    }
}
