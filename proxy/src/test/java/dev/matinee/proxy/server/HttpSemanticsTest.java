package dev.matinee.proxy.server;

import static dev.matinee.proxy.server.HttpTestClient.get;
import static dev.matinee.proxy.server.HttpTestClient.header;
import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.node.transport.Endpoint;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One proxy's answers, by RFC 9110 and RFC 9111. */
class HttpSemanticsTest extends ProxyFixture {
    private static final int LENGTH = 3 * SLICE + 100;
    private static final String MODIFIED = "Tue, 15 Nov 1994 12:45:26 GMT";

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        GET  | Accept: */*                                      | 200 | 0     | 49252
        HEAD | Range: bytes=0-5                                 | 200 | 0     | 0
        GET  | Range: bytes=16383-16384                         | 206 | 16383 | 16385
        GET  | Range: bytes=-200                                | 206 | 49052 | 49252
        GET  | Range: bytes=-99999999999999999999               | 206 | 0     | 49252
        GET  | Range: bytes=40000-                              | 206 | 40000 | 49252
        GET  | Range: bytes=49252-                              | 416 | 0     | 0
        GET  | Range: bytes=900000-900001                       | 416 | 0     | 0
        GET  | Range: bytes=-0                                  | 416 | 0     | 0
        GET  | Range: bytes=40000-2                             | 200 | 0     | 49252
        GET  | Range: bytes=0-1,5-6                             | 200 | 0     | 49252
        GET  | Range: bytes=40000-40001; If-Range: "v1"         | 206 | 40000 | 40002
        GET  | Range: bytes=40000-40001; If-Range: "v0"         | 200 | 0     | 49252
        GET  | Range: bytes=0-1; If-Range: W/"v1"               | 200 | 0     | 49252
        GET  | Range: bytes=0-1; If-Range: MODIFIED             | 206 | 0     | 2
        GET  | If-None-Match: "x", W/"v1"                       | 304 | 0     | 0
        GET  | If-Modified-Since: MODIFIED                      | 304 | 0     | 0
        GET  | If-None-Match: "x"; If-Modified-Since: MODIFIED  | 200 | 0     | 49252
        """)
    void aMissAndAHitGetTheSameAnswerFromEveryKindOfOrigin(String method, String fields, int status, long from, long to)
            throws IOException {
        String url = proxy().url();
        for (String kind : List.of("ranges", "whole", "chunked")) {
            FakeOrigin.OriginFile file = origin.add("/" + kind, LENGTH).with("Last-Modified", MODIFIED);
            file.ranges = kind.equals("ranges");
            file.chunked = kind.equals("chunked");
            String[] request = Pattern.compile("; |: ")
                    .splitAsStream(fields)
                    .map(word -> word.replace("MODIFIED", MODIFIED))
                    .toArray(String[]::new);

            HttpResponse<byte[]> miss =
                    HttpTestClient.start(method, url + "/" + kind, request).join();
            get(url + "/" + kind);
            eventually(() -> header(get(url + "/" + kind, "Cache-Control", "only-if-cached"), "Cache-Status")
                    .equals("matinee; hit"));
            HttpResponse<byte[]> hit =
                    HttpTestClient.start(method, url + "/" + kind, request).join();

            assertThat(List.of(miss, hit)).as(kind).allSatisfy(response -> {
                assertThat(response.statusCode()).isEqualTo(status);
                assertThat(response.body()).isEqualTo(FakeOrigin.bytes(1, from, to));
            });
            assertThat(header(miss, "Content-Range"))
                    .isIn(
                            header(hit, "Content-Range"),
                            header(hit, "Content-Range").replace("/" + LENGTH, file.chunked ? "/*" : "/" + LENGTH));
            assertThat(header(miss, "Cache-Status")).isEqualTo("matinee; fwd=miss");
            assertThat(header(hit, "Cache-Status")).isEqualTo("matinee; hit");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        Cache-Control | private, max-age=600  | Accept        | 100
        Cache-Control | max-age=600, No-Store | Accept        | 49252
        Set-Cookie    | id=1                  | Accept        | 100
        Vary          | *                     | Accept        | 100
        X-Nothing     | special               | Authorization | 49252
        """)
    void whatIsPersonalIsNeverShared(String name, String value, String requestField, int length) throws IOException {
        FakeOrigin.OriginFile file = origin.add("/mine", length).with(name, value);
        String url = proxy().url() + "/mine";

        assertThat(get(url, requestField, "x").body()).isEqualTo(FakeOrigin.bytes(1, 0, length));
        file.version = 2;

        assertThat(get(url, requestField, "x").body()).isEqualTo(FakeOrigin.bytes(2, 0, length));
        assertThat(files(1, ".slice")).isEmpty();
    }

    @Test
    void clientsWhoWaitTogetherForSomethingPersonalEachGetTheirOwn() throws IOException {
        origin.add("/mine", 8192).with("Set-Cookie", "id=1");
        String url = proxy().url() + "/mine";

        IntStream.range(0, 20)
                .mapToObj(client -> HttpTestClient.start("GET", url))
                .toList()
                .forEach(CompletableFuture::join);

        assertThat(origin.requests).hasSize(20);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        /a         | no-cache                   | Age     | 0   | false
        /a         | max-age=600                | Age     | 600 | false
        /a         | max-age=600                | Age     | 60  | true
        /a         | max-age=600, s-maxage=0    | Age     | 0   | false
        /a         | public                     | Expires | 0   | false
        /a         | public                     | Expires | Fri, 01 Jan 2100 00:00:00 GMT | true
        /old.mp4   | public                     | Age     | 0   | true
        /live.m3u8 | public                     | Age     | 0   | false
        """)
    void whatIsNotFreshIsRevalidated(String path, String control, String name, String value, boolean fresh)
            throws IOException {
        FakeOrigin.OriginFile file = origin.add(path, 2 * SLICE)
                .with("Cache-Control", control)
                .with("Last-Modified", MODIFIED)
                .with(name, value);
        String url = proxy().url() + path;
        get(url);
        awaitSlices(1, 2);

        HttpResponse<byte[]> again = get(url);

        assertThat(header(again, "Cache-Status")).endsWith(fresh ? "hit" : "fwd=stale; fwd-status=304");
        assertThat(origin.bytesSent).hasValue(2 * SLICE);
        assertThat(Integer.parseInt(header(again, "Age")))
                .isGreaterThanOrEqualTo(name.equals("Age") ? Integer.parseInt(value) : 0);
        file.version = 2;
        assertThat(get(url).body()).isEqualTo(FakeOrigin.bytes(fresh ? 1 : 2, 0, 2 * SLICE));
        assertThat(get(url, "Cache-Control", "no-cache").body()).isEqualTo(FakeOrigin.bytes(2, 0, 2 * SLICE));
    }

    @Test
    void eachVariantIsKeptApart() throws IOException {
        origin.add("/a", LENGTH).with("Vary", "Accept-Language, Accept-Encoding");
        String url = proxy().url() + "/a";

        for (int round = 0; round < 2; round++) {
            assertThat(get(url, "Accept-Language", "de").body()).isEqualTo(FakeOrigin.bytes(101, 0, LENGTH));
            assertThat(get(url, "Accept-Encoding", "gzip").body()).isEqualTo(FakeOrigin.bytes(1, 0, LENGTH));
            awaitSlices(1, 8);
        }

        assertThat(origin.bytesSent).hasValue(2 * LENGTH);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 100, LENGTH})
    void aFileWithNoValidatorIsFetchedInOnePiece(int length) throws IOException {
        origin.add("/a", length).tagged = false;
        String url = proxy().url() + "/a";

        assertThat(get(url).body()).isEqualTo(FakeOrigin.bytes(1, 0, length));
        awaitSlices(1, 1 + length / SLICE);
        origin.requests.clear();

        assertThat(get(url).body()).isEqualTo(FakeOrigin.bytes(1, 0, length));
        assertThat(origin.requests).isEmpty();
    }

    @Test
    void errorsArePassedOnAndASilentOrAbsentOriginIsNamed() throws IOException {
        String url = proxy("serve.origin-timeout=2s").url();
        assertThat(get(url + "/nothing"))
                .matches(response -> response.statusCode() == 404 && response.body().length == 4);
        assertThat(HttpTestClient.start("POST", url + "/nothing").join().statusCode())
                .isEqualTo(405);
        origin.close();
        assertThat(get(url + "/a").statusCode()).isEqualTo(502);

        try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            ServingProxy waiting = start(
                    "http://127.0.0.1:" + silent.getLocalPort(),
                    2,
                    Endpoint.loopback(),
                    List.of(),
                    "serve.origin-timeout=100ms");
            assertThat(get(waiting.url() + "/a").statusCode()).isEqualTo(504);
        }
    }

    @Test
    void noRequestReachesAnotherHostOrClimbsAboveTheOriginsPath() throws IOException {
        origin.add("/films/a", 5);
        String url = start(origin.url() + "/films/", 1, Endpoint.loopback(), List.of(), "serve.max-header-bytes=1024")
                .url();
        try (FakeOrigin other = new FakeOrigin()) {
            String elsewhere = "127.0.0.1:" + other.port();

            assertThat(statusOf(url, "GET http://" + elsewhere + "/a HTTP/1.1\r\nHost: " + elsewhere))
                    .isEqualTo(200);
            assertThat(statusOf(url, "GET //" + elsewhere + "/a HTTP/1.1")).isEqualTo(404);
            assertThat(statusOf(url, "CONNECT " + elsewhere + " HTTP/1.1")).isEqualTo(405);
            assertThat(other.requests).isEmpty();
        }
        assertThat(origin.requests).allMatch(request -> request.getFirst("Host").equals("127.0.0.1:" + origin.port()));
        assertThat(statusOf(url, "GET /x/%2e%2E/../a HTTP/1.1")).isEqualTo(400);
        assertThat(statusOf(url, "GET /a HTTP/1.1\r\nCookie: " + "x".repeat(2000)))
                .isEqualTo(431);
        assertThat(statusOf(url, "GET /" + "x".repeat(2000) + " HTTP/1.1")).isEqualTo(414);
    }

    private static int statusOf(String url, String request) throws IOException {
        return HttpTestClient.statusOf(url, request.contains("Host:") ? request : request + "\r\nHost: any");
    }

    @Test
    void aRequestNeedsOneHostAndEveryResponseHasADate() throws IOException {
        origin.add("/a", 5);
        String url = proxy().url();
        assertThat(HttpTestClient.statusOf(url, "GET /a HTTP/1.1")).isEqualTo(400);
        assertThat(HttpTestClient.statusOf(url, "GET /a HTTP/1.1\r\nHost: a\r\nHost: a"))
                .isEqualTo(400);
        assertThat(HttpTestClient.statusOf(url, "GET /a HTTP/1.1\r\nHost: a b")).isEqualTo(400);
        assertThat(HttpTestClient.statusOf(url, "GET /a HTTP/1.0")).isEqualTo(200);
        assertThat(header(HttpTestClient.start("POST", url + "/a").join(), "Date"))
                .endsWith("GMT");
    }

    @Test
    void connectionsAreLimitedInNumberAndInIdleTime() throws IOException {
        ServingProxy proxy = proxy("serve.max-connections=1");
        try (Socket first = HttpTestClient.raw(proxy.url(), "GET /a HT")) {
            eventually(() -> HttpTestClient.metric(proxy.metricsUrl(), "matinee_connections") == 1);
            assertThat(statusOf(proxy.url(), "GET /a HTTP/1.1")).isEqualTo(503);
        }
        try (Socket idle = HttpTestClient.raw(
                start(origin.url(), 2, Endpoint.loopback(), List.of(), "serve.idle-timeout=100ms")
                        .url(),
                "GET /a HT")) {
            assertThat(idle.getInputStream().read()).isEqualTo(-1);
        }
    }
}
