package dev.matinee.proxy.server;

import static dev.matinee.proxy.server.HttpTestClient.get;
import static dev.matinee.proxy.server.HttpTestClient.header;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.Socket;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How one proxy fetches, shares and keeps slices. */
class SliceCachingTest extends ProxyFixture {
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aHundredClientsOfOneColdVideoCostTheOriginOneCopy(boolean ranges) throws IOException {
        FakeOrigin.OriginFile file = origin.add("/a", 10 * SLICE);
        file.ranges = ranges;
        file.gateAt = 4096;
        ServingProxy proxy = proxy();

        List<CompletableFuture<HttpResponse<byte[]>>> clients = IntStream.range(0, 100)
                .mapToObj(client -> HttpTestClient.start("GET", proxy.url() + "/a"))
                .toList();
        // All have their first bytes while the origin is still holding the rest back.
        eventually(() -> HttpTestClient.metric(proxy.metricsUrl(), "matinee_sent_bytes_total") == 100 * 4096);
        eventually(() -> HttpTestClient.metric(proxy.metricsUrl(), "matinee_collapsed_bytes_total") == 99 * 4096);
        file.gate.countDown();

        assertThat(clients)
                .allSatisfy(client -> assertThat(client.join().body()).isEqualTo(FakeOrigin.bytes(1, 0, 10 * SLICE)));
        assertThat(origin.bytesSent).hasValue(10 * SLICE);
    }

    @Test
    void aSeekFetchesOnlyItsSlice() throws IOException {
        origin.add("/a", BEYOND_32_BITS);

        get(proxy().url() + "/a", "Range", "bytes=4294967296-4294967300");

        assertThat(origin.requests)
                .singleElement()
                .matches(request -> request.getFirst("Range").equals("bytes=4294967296-4294983679"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aClientThatLeavesStopsTheFetching(boolean ranges) throws IOException {
        origin.add("/a", BEYOND_32_BITS).ranges = ranges;
        ServingProxy proxy = proxy("serve.slice=256KiB");

        try (Socket client = HttpTestClient.raw(proxy.url(), "GET /a HTTP/1.1\r\nHost: any\r\n\r\n")) {
            client.getInputStream().readNBytes(300_000);
        }

        eventually(() -> HttpTestClient.metric(proxy.metricsUrl(), "matinee_connections") == 0
                && files(1, ".part").isEmpty());
        // The rest is what the sockets on both sides have buffered.
        assertThat(origin.bytesSent.get()).isLessThan(40_000_000);
    }

    @Test
    void aDiskThatTakesNothingMeansServingWithoutStoring() throws IOException {
        origin.add("/a", 5 * SLICE);
        String url = proxy().url() + "/a";
        Files.move(folder.resolve("proxy-1"), folder.resolve("away"));

        assertThat(IntStream.range(0, 8)
                        .mapToObj(client -> HttpTestClient.start("GET", url, "Range", "bytes=100-"))
                        .toList())
                .allSatisfy(client -> assertThat(client.join().body()).isEqualTo(FakeOrigin.bytes(1, 100, 5 * SLICE)));
    }

    @Test
    void aRestartKeepsWhatIsWholeFetchesWhatIsDamagedAndLeavesOtherFilesAlone() throws IOException {
        origin.add("/a", 5 * SLICE);
        ServingProxy first = proxy();
        get(first.url() + "/a");
        awaitSlices(1, 5);
        assertThatThrownBy(this::proxy).hasMessageContaining("in use by another process");
        stop(first);
        List<Path> slices = files(1, ".slice");
        damage(slices.get(0));
        Files.write(slices.get(1), new byte[5]);
        Path notes = Files.writeString(folder.resolve("proxy-1/notes.part"), "mine");

        ServingProxy second = proxy();

        assertThat(get(second.url() + "/a").body()).isEqualTo(FakeOrigin.bytes(1, 0, 5 * SLICE));
        assertThat(origin.bytesSent).hasValue(7 * SLICE);
        damage(slices.get(2));
        assertThat(get(second.url() + "/a").body()).isEqualTo(FakeOrigin.bytes(1, 0, 5 * SLICE));
        assertThat(HttpTestClient.metric(second.metricsUrl(), "matinee_slices_damaged_total"))
                .isEqualTo(3);
        assertThat(notes).hasContent("mine");
    }

    private static void damage(Path slice) throws IOException {
        byte[] bytes = Files.readAllBytes(slice);
        bytes[77] ^= 1;
        Files.write(slice, bytes);
    }

    @Test
    void aFolderWithOtherFilesOrOfALaterFormatIsRefused() throws IOException {
        Files.writeString(Files.createDirectories(folder.resolve("proxy-1")).resolve("0123456789abcdef.slice"), "mine");
        assertThatThrownBy(this::proxy).hasMessageContaining("is no cache of Matinee's");

        Files.writeString(folder.resolve("proxy-1/matinee-cache"), "format=2\n");
        assertThatThrownBy(this::proxy).hasMessageContaining("of a later Matinee");
    }

    @Test
    void aStopLetsAResponseEnd() throws Exception {
        FakeOrigin.OriginFile file = origin.add("/a", 3 * SLICE);
        file.gateAt = SLICE;
        ServingProxy proxy = proxy("serve.stop-timeout=1m");
        CompletableFuture<HttpResponse<byte[]>> client = HttpTestClient.start("GET", proxy.url() + "/a");
        eventually(() -> origin.requests.size() >= 2);

        Future<?> stopped = Executors.newSingleThreadExecutor().submit(() -> {
            stop(proxy);
            return true;
        });
        eventually(() -> get(proxy.metricsUrl().replace("metrics", "health")).statusCode() == 503);
        file.gate.countDown();

        assertThat(header(client.join(), "Content-Length"))
                .isEqualTo("" + client.join().body().length);
        stopped.get(1, TimeUnit.MINUTES);
    }
}
