package dev.matinee.proxy.server;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.http.HttpResponse;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One proxy under thousands of range requests, and with a body that is larger than its cache. */
class SliceCachingIT extends ProxyFixture {
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void randomRangesAreRightOrAbortedWhileACacheTooSmallFillsAndTheFileChanges(boolean changes) throws IOException {
        FakeOrigin.OriginFile file = origin.add("/huge", BEYOND_32_BITS);
        String url = proxy("servers.capacity=400kB", "store.policy=" + (changes ? "s3-fifo" : "two-phase"))
                        .url() + "/huge";
        AtomicInteger aborted = new AtomicInteger();
        Set<Integer> versions = ConcurrentHashMap.newKeySet();
        ExecutorService clients = Executors.newFixedThreadPool(6);

        IntStream.range(0, 1200)
                .mapToObj(seed -> CompletableFuture.runAsync(
                        () -> {
                            file.version = changes ? Math.max(file.version, 1 + seed / 40) : 1;
                            try {
                                versions.add(HttpTestClient.randomRange(
                                        url, BEYOND_32_BITS, SLICE, new Random(seed * 7919L)));
                            } catch (CompletionException brokenOff) {
                                assertThat(brokenOff).hasCauseInstanceOf(IOException.class);
                                aborted.incrementAndGet();
                            }
                        },
                        clients))
                .toList()
                .forEach(CompletableFuture::join);

        clients.shutdown();
        assertThat(aborted.get()).isLessThanOrEqualTo(changes ? 400 : 0);
        assertThat(versions.size()).isGreaterThanOrEqualTo(changes ? 10 : 1);
        eventually(() -> files(1, ".part").isEmpty() && files(1, ".slice").size() * SLICE <= 400_000);
    }

    @Test
    void aBodyOfUnknownLengthThatOutgrowsTheCacheIsPassedOnWholeToEveryClientWhoSharesIt() throws IOException {
        FakeOrigin.OriginFile file = origin.add("/a", 70 << 20);
        file.ranges = false;
        file.chunked = true;
        file.tagged = false;

        file.gateAt = 4096;
        ServingProxy proxy = proxy("serve.slice=1MiB");
        List<CompletableFuture<HttpResponse<byte[]>>> clients = IntStream.range(0, 3)
                .mapToObj(client -> HttpTestClient.start("GET", proxy.url() + "/a"))
                .toList();
        eventually(() -> HttpTestClient.metric(proxy.metricsUrl(), "matinee_sent_bytes_total") == 3 * 4096);
        file.gate.countDown();
        byte[] expected = FakeOrigin.bytes(1, 0, 70 << 20);
        assertThat(clients)
                .map(client -> Arrays.mismatch(client.join().body(), expected))
                .containsOnly(-1);
        assertThat(origin.requests).hasSize(1);
    }
}
