package dev.matinee.proxy.server;

import static dev.matinee.proxy.server.HttpTestClient.get;
import static dev.matinee.proxy.server.HttpTestClient.header;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.matinee.core.BadInputException;
import dev.matinee.core.settings.Settings;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What sites do beyond serving files: signed URLs, CORS, uploads, redirects, load balancers and live streams. */
class RealSitesTest extends ProxyFixture {
    @Test
    void ignoredParametersShareACopyAndAreStillSentToTheOrigin() throws IOException {
        FakeOrigin.OriginFile file = origin.add("/a", 5);
        String url = proxy("serve.key.ignore-query=[token]").url() + "/a";
        file.status = 403;
        get(url + "?token=bad&w=1");
        file.status = 0;
        assertThat(get(url + "?token=1&w=1").statusCode()).isEqualTo(200);
        awaitSlices(1, 1);
        assertThat(header(get(url + "?w=1&token=2"), "Cache-Status")).endsWith("hit");
        assertThat(header(get(url + "?w=2&token=2"), "Cache-Status")).endsWith("miss");
        assertThat(origin.queries).containsExactly("token=bad&w=1", "token=1&w=1", "w=2&token=2");
    }

    @Test
    void optionsIsPassedOnAndOtherMethodsOnlyOnRequest() throws IOException {
        origin.add("/a", 5);
        String url = proxy().url() + "/a";
        assertThat(header(HttpTestClient.start("OPTIONS", url).join(), "X-Method"))
                .isEqualTo("OPTIONS");
        assertThat(HttpTestClient.start("DELETE", url).join().statusCode()).isEqualTo(405);
    }

    @Test
    void anUploadReachesTheOriginWholeAndInvalidatesUnlessItFails() throws IOException {
        FakeOrigin.OriginFile file = origin.add("/a", 5);
        String url = proxy("serve.methods=all").url() + "/a";
        byte[] upload = FakeOrigin.bytes(9, 0, 3_000_000);
        for (HttpRequest.BodyPublisher body : List.of(
                HttpRequest.BodyPublishers.ofByteArray(upload),
                HttpRequest.BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(upload)))) {
            get(url);
            awaitSlices(1, 1);
            assertThat(HttpTestClient.send(HttpRequest.newBuilder(URI.create(url))
                                    .expectContinue(true)
                                    .PUT(body))
                            .body())
                    .isEqualTo(upload);
            assertThat(get(url).body()).isEqualTo(FakeOrigin.bytes(file.version, 0, 5));
        }
        awaitSlices(1, 1);
        file.status = 500;
        assertThat(HttpTestClient.start("DELETE", url).join().statusCode()).isEqualTo(500);
        assertThat(header(get(url), "Cache-Status")).endsWith("hit");
        assertThat(HttpTestClient.start("PURGE", url).join().statusCode()).isEqualTo(405);
    }

    @Test
    void aClientThatSendsAllBeforeItReadsStillGetsAnEarlyRefusal() throws IOException {
        try (Socket client =
                HttpTestClient.raw(proxy().url(), "PUT /a HTTP/1.1\r\nHost: a\r\nContent-Length: 20000000\r\n\r\n")) {
            client.getOutputStream().write(new byte[20_000_000]);
            assertThat(client.getInputStream().readAllBytes()).asString().startsWith("HTTP/1.1 405");
        }
    }

    @Test
    void aRedirectIsFollowedOnlyToAListedHostAndWithoutCredentials() throws IOException {
        try (FakeOrigin listed = new FakeOrigin();
                FakeOrigin unlisted = new FakeOrigin()) {
            listed.add("/b", 2 * SLICE);
            listed.add("/loop", 0).with("Location", "/loop").status = 307;
            origin.add("/a", 0).with("Location", listed.url() + "/b").status = 302;
            origin.add("/other", 0).with("Location", unlisted.url() + "/b").status = 302;
            origin.add("/loop", 0).with("Location", listed.url() + "/loop").status = 302;
            String url = proxy("serve.redirect-hosts=[\"127.0.0.1:" + listed.port() + "\"]")
                    .url();
            assertThat(get(url + "/a", "Cookie", "id=1").body()).isEqualTo(FakeOrigin.bytes(1, 0, 2 * SLICE));
            assertThat(listed.requests).hasSize(2).noneMatch(request -> request.containsKey("Cookie"));
            assertThat(get(url + "/other").statusCode()).isEqualTo(302);
            assertThat(unlisted.requests).isEmpty();
            assertThat(get(url + "/loop").statusCode()).isEqualTo(502);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"Sun, 13 Sep 2020 12:26:41 GMT", "Fri, 01 Jan 2100 00:00:00 GMT"})
    void aStrongTagAloneHoldsTheSlicesOfAFileTogether(String modified) throws IOException {
        FakeOrigin.OriginFile file = origin.add("/a", 3 * SLICE).with("Last-Modified", modified);
        String url = proxy().url() + "/a";
        get(url, "Range", "bytes=0-9");
        awaitSlices(1, 1);
        file.with("Last-Modified", "Sun, 13 Sep 2020 12:26:40 GMT");
        assertThat(get(url).body()).isEqualTo(FakeOrigin.bytes(1, 0, 3 * SLICE));
        assertThat(origin.bytesSent).hasValue(3 * SLICE);
    }

    @Test
    void a304WithAnotherTagDoesNotRelabelTheOldBody() throws IOException {
        FakeOrigin.OriginFile file = origin.add("/a", 100).with("Cache-Control", "no-cache");
        String url = proxy().url() + "/a";
        get(url);
        awaitSlices(1, 1);
        file.version = 2;
        file.confirmsAnyTag = true;
        assertThat(get(url).body()).isEqualTo(FakeOrigin.bytes(2, 0, 100));
    }

    @Test
    void aDigestGoesOutOnlyWithTheBytesThatItIsOfAndAnUpstreamCacheStatusStays() throws IOException {
        origin.add("/long", 2 * SLICE).with("Content-Digest", "sha-256=:AA==:").with("Cache-Status", "cdn; hit");
        origin.add("/short", 100).with("Content-Digest", "sha-256=:AA==:");
        String url = proxy().url();
        HttpResponse<byte[]> sliced = get(url + "/long");
        assertThat(header(sliced, "Content-Digest")).isEmpty();
        assertThat(sliced.headers().allValues("Cache-Status")).containsExactly("cdn; hit", "matinee; fwd=miss");
        assertThat(header(get(url + "/short"), "Content-Digest")).isNotEmpty();
        assertThat(header(get(url + "/short", "Range", "bytes=0-9"), "Content-Digest"))
                .isEmpty();
    }

    @Test
    void aResponseWithoutVaryDoesNotDisplaceThoseWithIt() throws IOException {
        String url = proxy().url() + "/a";
        origin.add("/a", 5).with("Vary", "Origin").with("Access-Control-Allow-Origin", "*");
        get(url, "Origin", "https://site.example");
        awaitSlices(1, 1);
        origin.add("/a", 5);
        get(url);
        awaitSlices(1, 2);
        assertThat(header(get(url, "Origin", "https://site.example"), "Access-Control-Allow-Origin"))
                .isEqualTo("*");
        assertThat(header(get(url), "Access-Control-Allow-Origin")).isEmpty();
        assertThat(origin.requests).hasSize(2);

        // Once the origin has stopped varying, the plain copy serves everybody.
        get(url, "Origin", "https://other.example");
        awaitSlices(1, 1);
        assertThat(header(get(url, "Origin", "https://third.example"), "Cache-Status"))
                .endsWith("hit");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
serve.methods = write | one of all, read
serve.key.ignore-query = token | all, or a list
serve.key.ignore-query = [all] | without [ ]
serve.rules = [{ path = a.ts, lifetime = 1s }] | starts with / or *
serve.rules = [{ path = "*.ts" }] | either lifetime or default-lifetime
serve.rules = [{ path = "*.ts", livetime = 1s }] | Did you mean 'lifetime'
serve.redirect-hosts = ["http://a/"] | a host with or without a port
serve.tls.key = key.pem | is needed too
serve.tls { certificate = no.pem, key = no.pem } | does not exist
""")
    void aBadKeyIsExplained(String setting, String message) {
        assertThatThrownBy(() -> ServeOptions.checkServeKeys(Settings.parse(setting)))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message);
    }
}
