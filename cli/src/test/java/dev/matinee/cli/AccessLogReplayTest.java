package dev.matinee.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.matinee.proxy.server.HttpTestClient;
import dev.matinee.proxy.server.ProxyFixture;
import dev.matinee.proxy.server.ServingProxy;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code replay} reads the access log that {@code serve} writes. */
class AccessLogReplayTest extends ProxyFixture {
    @Test
    void theAccessLogReplays() throws IOException {
        origin.add("/a", 100);
        ServingProxy proxy = proxy();
        Stream.of("/a", "/a", "/b")
                .forEach(path -> HttpTestClient.get(proxy.url() + path, "User-Agent", "an \"agent\""));
        stop(proxy);

        Invocation replay = Invocation.of(
                "replay", folder.resolve("access.log").toString(), "--policy", "lru", "--capacity", "1MB", "--json");

        assertThat(replay.json().findValue("hit_ratio").asDouble()).isEqualTo(0.5);
        assertThat(replay.err()).contains("other status").doesNotContain("malformed");
    }

    @Test
    void aLineEndsWithTheRangeTheFilesSizeAndTheCacheStatus() throws IOException {
        origin.add("/a", 100);
        ServingProxy proxy = proxy();
        HttpTestClient.get(proxy.url() + "/a", "Range", "bytes=-10");
        HttpTestClient.get(proxy.url() + "/a");
        stop(proxy);

        assertThat(Files.readString(folder.resolve("access.log")))
                .containsPattern("\" 206 10 \"-\" \"[^\"]+\" \"bytes=90-99\" 100 miss\n")
                .containsPattern("\" 200 100 \"-\" \"[^\"]+\" \"-\" 100 (hit|miss)\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"lru", "s3-fifo"})
    void rangedRequestsReplayToTheProxysOwnByteHitRatio(String policy) throws IOException {
        int fileBytes = 20 * SLICE + 123;
        IntStream.range(0, 6).forEach(file -> origin.add("/" + file, fileBytes));
        ServingProxy proxy = proxy("servers.capacity = 600kB", "store.policy = " + policy);
        Random random = new Random(1);
        for (int request = 0; request < 500; request++) {
            int from = random.nextInt(1 + random.nextInt(fileBytes));
            String range = request % 25 == 0 ? from + "-" : from + "-" + (from + random.nextInt(3 * SLICE));
            HttpTestClient.get(proxy.url() + "/" + random.nextInt(1 + random.nextInt(6)), "Range", "bytes=" + range);
        }
        String metrics = proxy.metricsUrl();
        double served = HttpTestClient.metric(metrics, "matinee_sent_bytes_total{source=\"disk\"")
                / HttpTestClient.metric(metrics, "matinee_sent_bytes_total");
        stop(proxy);

        Invocation replay = Invocation.of(
                "replay",
                folder.resolve("access.log").toString(),
                "--policy",
                policy,
                "--capacity",
                "600kB",
                "--slice",
                "" + SLICE,
                "--json");
        assertThat(served).isBetween(0.2, 0.8);
        assertThat(replay.json().findValue("byte_hit_ratio").asDouble()).isCloseTo(served, within(0.02));
    }
}
