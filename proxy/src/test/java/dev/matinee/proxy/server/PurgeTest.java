package dev.matinee.proxy.server;

import static dev.matinee.proxy.server.HttpTestClient.get;
import static dev.matinee.proxy.server.HttpTestClient.header;
import static dev.matinee.proxy.server.HttpTestClient.purge;
import static org.assertj.core.api.Assertions.assertThat;

import com.typesafe.config.ConfigUtil;
import java.io.IOException;
import java.net.InetAddress;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Purges at one proxy. */
class PurgeTest extends ProxyFixture {
    @Test
    void aPathCoversEveryQueryAndSpellingAndAPrefixAllBelowIt() throws IOException {
        ServingProxy proxy = proxy();
        List<String> paths = List.of("/x/a", "/x/a?w=1", "/x/%61", "/x/ab", "/y");
        List.of("/x/a", "/x/ab", "/y").forEach(path -> origin.add(path, 2 * SLICE));
        paths.forEach(path -> get(proxy.url() + path));
        awaitSlices(1, 10);
        assertThat(purge(proxy, "/x/a").statusCode()).isEqualTo(200);
        assertThat(files(1, ".slice")).hasSize(4);
        assertThat(purge(proxy, "/x/", "Purge-Prefix", "true").statusCode()).isEqualTo(200);
        assertThat(files(1, ".slice")).hasSize(2);
        assertThat(paths)
                .map(path -> header(get(proxy.url() + path), "Cache-Status").endsWith("hit"))
                .containsExactly(false, false, false, false, true);
        awaitSlices(1, 10);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aFetchThatIsUnderWayServesItsClientAndNobodyElse(boolean ranges) throws IOException {
        FakeOrigin.OriginFile old = origin.add("/a", ranges ? SLICE : 2 * SLICE);
        old.ranges = ranges;
        old.gateAt = 4096;
        ServingProxy proxy = proxy();
        CompletableFuture<HttpResponse<byte[]>> early = HttpTestClient.start("GET", proxy.url() + "/a");
        eventually(() -> HttpTestClient.metric(proxy.metricsUrl(), "matinee_sent_bytes_total") == 4096);
        origin.add("/a", SLICE).version = 2;
        purge(proxy, "/a");
        assertThat(get(proxy.url() + "/a").body()).isEqualTo(FakeOrigin.bytes(2, 0, SLICE));
        old.gate.countDown();
        assertThat(early.join().body()).isEqualTo(FakeOrigin.bytes(1, 0, old.length));
        awaitSlices(1, 1);
        assertThat(get(proxy.url() + "/a").body()).isEqualTo(FakeOrigin.bytes(2, 0, SLICE));
        assertThat(origin.requests).hasSize(2);
    }

    @Test
    void aSecretIsNeededIfThereIsOneAndOffLoopback() throws IOException {
        Path secret = Files.writeString(folder.resolve("secret"), "0123456789abcdef\n");
        ServingProxy proxy = proxy("serve.purge-secret-file=" + ConfigUtil.quoteString(secret.toString()));
        assertThat(purge(proxy, "/a").statusCode()).isEqualTo(403);
        assertThat(purge(proxy, "/a", "Authorization", "Bearer 0123456789abcdeg")
                        .statusCode())
                .isEqualTo(403);
        assertThat(purge(proxy, "/a", "Authorization", "Bearer 0123456789abcdef")
                        .statusCode())
                .isEqualTo(200);
        InetAddress elsewhere = InetAddress.getByAddress(new byte[] {(byte) 192, 0, 2, 1});
        assertThat(PurgeEndpoint.isAllowed(Optional.empty(), "Bearer ", elsewhere))
                .isFalse();
        assertThat(PurgeEndpoint.isAllowed(Optional.of("s"), "Bearer s", elsewhere))
                .isTrue();
    }
}
