package dev.matinee.proxy.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Files that change at the origin, and origins that give a cache little to go by. */
class OriginChangesTest extends ProxyFixture {
    private static final String LONG_AGO = "Sun, 13 Sep 2020 12:26:40 GMT";

    private static byte[] body(String url, String... fields) {
        return HttpTestClient.get(url, fields).body();
    }

    @Test
    void everyLineOfARepeatedFieldOutlivesARevalidation() throws IOException {
        FakeOrigin.OriginFile file = origin.add("/a", 100).with("Cache-Control", "no-cache\nmax-age=3600");
        String url = proxy().url() + "/a";
        body(url);
        awaitSlices(1, 1);
        body(url);

        file.version = 2;

        assertThat(body(url)).isEqualTo(FakeOrigin.bytes(2, 0, 100));
    }

    @Test
    void aWeakTagThatChangesUnderOneDateIsANewVersion() throws IOException {
        FakeOrigin.OriginFile file = origin.add("/a", 3 * SLICE)
                .with("Cache-Control", "no-cache")
                .with("Last-Modified", LONG_AGO)
                .with("ETag", "W/\"1\"");
        file.tagged = false;
        String url = proxy().url() + "/a";
        body(url);
        awaitSlices(1, 3);

        file.with("ETag", "W/\"2\"").version = 2;

        assertThat(body(url)).isEqualTo(FakeOrigin.bytes(2, 0, 3 * SLICE));
    }

    @Test
    void aTagProvesNothingUntilTheFilesDateHasPassed() throws IOException {
        FakeOrigin.OriginFile file = origin.add("/a", 3 * SLICE)
                .with("Cache-Control", "no-cache")
                .with("Last-Modified", "Fri, 01 Jan 2100 00:00:00 GMT")
                .with("ETag", "\"same\"");
        file.tagged = false;
        String url = proxy().url() + "/a";
        body(url);
        awaitSlices(1, 3);

        file.version = 2;

        assertThat(body(url)).isEqualTo(FakeOrigin.bytes(2, 0, 3 * SLICE));
    }

    @Test
    void aFileThatShrinksBreaksOneResponseAtMost() throws IOException {
        origin.add("/a", 3 * SLICE);
        String url = proxy().url() + "/a";
        body(url, "Range", "bytes=0-9");
        awaitSlices(1, 1);

        origin.add("/a", 1000).version = 2;

        assertThatThrownBy(() -> body(url)).hasCauseInstanceOf(IOException.class);
        assertThat(body(url)).isEqualTo(FakeOrigin.bytes(2, 0, 1000));
    }

    @Test
    void consecutiveRangesShareOneResponseOfAnOriginThatHasNone() throws IOException {
        origin.add("/a", 20 * SLICE).ranges = false;
        String url = proxy().url() + "/a";

        for (long from = 0; from < 20 * SLICE; from += SLICE) {
            assertThat(body(url, "Range", "bytes=" + from + "-" + (from + SLICE - 1)))
                    .isEqualTo(FakeOrigin.bytes(1, from, from + SLICE));
        }

        // A machine that stalls for seconds may cost another.
        assertThat(origin.requests).hasSizeLessThan(4);
    }

    @Test
    void aSlowViewerOfAnOldVersionHarmsNobodyWhoWantsTheNew() throws IOException {
        FakeOrigin.OriginFile old = origin.add("/a", 3 * SLICE).with("Cache-Control", "no-cache");
        old.ranges = false;
        old.gateAt = 4096;
        ServingProxy proxy = proxy();
        HttpTestClient.start("GET", proxy.url() + "/a");
        eventually(() -> HttpTestClient.metric(proxy.metricsUrl(), "matinee_sent_bytes_total") == 4096);

        origin.add("/a", 3 * SLICE).version = 2;

        assertThat(body(proxy.url() + "/a")).isEqualTo(FakeOrigin.bytes(2, 0, 3 * SLICE));
        old.gate.countDown();
    }

    @Test
    void clientsOfAResponseWithNoValidatorAreAllServedWhenTheDiskTakesNothing() throws IOException {
        origin.add("/a", 5000).tagged = false;
        String url = proxy().url() + "/a";
        Files.move(folder.resolve("proxy-1"), folder.resolve("away"));

        assertThat(IntStream.range(0, 30)
                        .mapToObj(client -> HttpTestClient.start("GET", url))
                        .toList())
                .allSatisfy(client -> assertThat(client.join().body()).isEqualTo(FakeOrigin.bytes(1, 0, 5000)));
    }

    @Test
    void aSliceWhoseSourceBreaksIsContinuedFromWhereItGotToAndKept() throws IOException {
        origin.add("/a", SLICE).breakAt = 8_192;
        String url = proxy().url() + "/a";

        assertThat(HttpTestClient.get(url).body()).isEqualTo(FakeOrigin.bytes(1, 0, SLICE));

        assertThat(origin.requests)
                .extracting(request -> request.getFirst("Range"))
                .containsExactly("bytes=0-" + (SLICE - 1), "bytes=8192-" + (SLICE - 1));
        awaitSlices(1, 1);
        assertThat(HttpTestClient.get(url).body()).isEqualTo(FakeOrigin.bytes(1, 0, SLICE));
        assertThat(origin.bytesSent).hasValue(SLICE);
    }

    @Test
    void aWholeResponseThatBreaksIsFetchedAgainAlthoughItWasNotTheSliceAskedFor() throws IOException {
        FakeOrigin.OriginFile file = origin.add("/a", SLICE);
        file.ranges = false;
        file.breakAt = 8_192;

        byte[] body = HttpTestClient.get(
                        proxy().url() + "/a", "Range", "bytes=" + 2 * SLICE + "-", "If-Range", "\"old\"")
                .body();

        assertThat(body).isEqualTo(FakeOrigin.bytes(1, 0, SLICE));
    }
}
