package dev.matinee.proxy.server;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.http.HttpResponse;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Slices that are requested before their turn. */
class ReadAheadTest extends ProxyFixture {
    @ParameterizedTest
    @CsvSource({
        // A fast client, a distant origin.
        "50, 2, 100, 16",
        // The same at its start, which is also where a client that only seeks stays.
        "50, 2, 2, 2",
        "50, 20, 100, 3",
        // A viewer who reads at the bit rate, or an origin with little bandwidth.
        "50, 2000, 100, 0"
    })
    void theWindowIsTheWaitOverTheTimeOfASlice(double wait, double sliceTime, int sent, long window) {
        assertThat(ReadAheadWindow.sizeFor(wait, sliceTime, sent, 1 << 20)).isEqualTo(window);
    }

    @Test
    void laterSlicesArriveWhileOneIsHeldUpAndNoneIsFetchedTwiceOrBeyondTheRange() throws IOException {
        FakeOrigin.OriginFile file = origin.add("/a", 40 * SLICE);
        file.gateAt = 5 * SLICE + 4096;
        String url = proxy("serve.read-ahead=4").url() + "/a";
        CompletableFuture<HttpResponse<byte[]>> client =
                HttpTestClient.start("GET", url, "Range", "bytes=0-" + (12 * SLICE - 1));
        eventually(() -> files(1, ".slice").size() == 9);
        assertThat(origin.requests).hasSize(10);
        file.gate.countDown();
        assertThat(client.join().body()).isEqualTo(FakeOrigin.bytes(1, 0, 12 * SLICE));
        awaitSlices(1, 12);
        assertThat(origin.requests).hasSize(12);
    }
}
