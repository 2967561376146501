package dev.matinee.proxy.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.matinee.proxy.disk.SliceKey;
import dev.matinee.proxy.http.ByteRange;
import dev.matinee.proxy.http.CacheRequest;
import dev.matinee.proxy.http.CacheRules;
import dev.matinee.proxy.http.ResponseMeta;
import dev.matinee.proxy.upstream.UpstreamServer;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpVersion;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class SliceLayoutTest {
    static final SliceLayout LAYOUT = new SliceLayout(
            new UpstreamServer(
                    InetSocketAddress.createUnresolved("videos.example", 8000),
                    Optional.empty(),
                    "videos.example:8000",
                    "/films",
                    Duration.ofSeconds(1)),
            1024);
    private static final SliceKey FIRST = new SliceKey("film", "", 0);

    private static CacheRequest request() {
        HttpRequest request = new DefaultHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.GET, "/a.mp4?x=1");
        request.headers().set("Accept-Language", "de").set("Accept-Encoding", "gzip");
        return CacheRequest.of(request, new CacheRules(new TreeSet<>(), false, List.of(), 0, 0))
                .orElseThrow();
    }

    private static ResponseMeta metaWith(HttpHeaders headers) {
        return new ResponseMeta(200, headers, 5000, "v1", 0, 0);
    }

    /** Keys and ids are on disk and are exchanged between peers, so they must never change. */
    @Test
    void aKeyNamesTheSliceSizeTheOriginAndTheTarget() {
        SliceKey slice = LAYOUT.sliceOf(request(), metaWith(new DefaultHttpHeaders()), 2048);

        assertThat(slice).isEqualTo(new SliceKey("1024 http://videos.example:8000/films/a.mp4?x=1", "", 2));
        assertThat(slice.id()).isEqualTo(0x39cacca29bcd7844L);
    }

    @Test
    void aVariantHasTheVaryFieldsInOrderExceptTheEncoding() {
        ResponseMeta meta = metaWith(new DefaultHttpHeaders().set("Vary", "Origin, Accept-Encoding, Accept-Language"));

        assertThat(LAYOUT.sliceOf(request(), meta, 0).variant()).isEqualTo("\naccept-language: de\norigin");
    }

    @Test
    void slicesAreAlignedAndTheLastEndsWithTheBody() {
        assertThat(LAYOUT.numberOf(1023)).isZero();
        assertThat(LAYOUT.numberOf(1024)).isOne();
        assertThat(LAYOUT.rangeOf(2)).isEqualTo(new ByteRange(2048, 3072));
        assertThat(LAYOUT.rangeOf(1, 2500)).isEqualTo(new ByteRange(1024, 2048));
        assertThat(LAYOUT.rangeOf(2, 2500)).isEqualTo(new ByteRange(2048, 2500));
        assertThat(LAYOUT.isOneSlice(new ByteRange(1024, 2048))).isTrue();
        assertThat(LAYOUT.isOneSlice(new ByteRange(0, 1025))).isFalse();
    }

    @Test
    void onlySlicesThatArrivedInFullAreComplete() {
        ByteRange body = new ByteRange(0, 2500);

        assertThat(LAYOUT.completeSlices(FIRST, body, 1023)).isEmpty();
        assertThat(LAYOUT.completeSlices(FIRST, body, 2499)).containsOnlyKeys(FIRST, FIRST.at(1));
        assertThat(LAYOUT.completeSlices(FIRST, body, 2500))
                .hasSize(3)
                .containsEntry(FIRST.at(2), new ByteRange(2048, 2500));
    }

    @Test
    void anEmptyBodyHasOneEmptySlice() {
        ByteRange empty = new ByteRange(0, 0);

        assertThat(LAYOUT.completeSlices(FIRST, empty, 0)).isEqualTo(Map.of(FIRST, empty));
    }
}
