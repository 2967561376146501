package dev.matinee.proxy.http;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import java.util.List;
import java.util.OptionalLong;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How long responses with various fields are fresh, whether they are stored, and as which version. */
class FreshnessRulesTest {
    private static final CacheRules RULES = new CacheRules(
            new TreeSet<>(),
            false,
            List.of(
                    new PathRule(PathRule.patternOf("/live/*.m3u8"), OptionalLong.of(2_000), OptionalLong.empty()),
                    new PathRule(PathRule.patternOf("/*/seg-*.bin"), OptionalLong.empty(), OptionalLong.of(3_000))),
            1_000,
            0);

    @Test
    void aVersionThatTheFirstReleaseStoredIsTheSameAsTheOriginsToday() {
        HttpResponse response = new DefaultHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK);
        response.headers().set("ETag", "\"7\"").set("Last-Modified", "Wed, 01 Jan 2020 00:00:00 GMT");
        CacheRequest request = CacheRequest.of(
                        new DefaultHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.GET, "/a"), RULES)
                .orElseThrow();
        ResponseMeta stored = new ResponseMeta(200, response.headers(), 1, "\"7\" Wed, 01 Jan 2020 00:00:00 GMT", 0, 0);
        assertThat(stored.withCurrentVersionForm().hasSameBytesAs(ResponseMeta.of(response, 1, request, 0)))
                .isTrue();
    }

    /** A lifetime of -1 stands for a response that is not stored. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
/a | 200 | CDN-Cache-Control: max-age=7 & Cache-Control: no-store | 7
/a | 200 | CDN-Cache-Control: private & Cache-Control: max-age=7 | -1
/a | 200 | CDN-Cache-Control: max-age="9" & Cache-Control: max-age=7 | 7
/a | 200 | Expires: Wed, 01 Jan 2020 00:00:07 GMT | 7
/a | 200 | Expires: Wed Jan  1 00:00:07 2020 | 7
/a | 200 | Expires: Wed, 01 Jan 2020 00:00:07 UTC | -1
/a.m4s | 200 | Last-Modified: Wed, 01 Jan 2020 00:00:00 GMT | 60
/a | 404 | Last-Modified: Tue, 01 Jan 2019 00:00:00 GMT | 1
/a | 403 | Last-Modified: Tue, 01 Jan 2019 00:00:00 GMT | -1
/a | 503 | Retry-After: 5 | -1
/a | 503 | Cache-Control: max-age=7 | 7
/a | 200 | Cache-Control: max-age=7, no-store, must-understand | 7
/a | 599 | Cache-Control: max-age=7, must-understand | -1
/live/x/a.m3u8?b | 200 | Cache-Control: no-cache | 2
/live/a.m3u8 | 200 | Cache-Control: private | -1
/live/a.m3u8 | 404 | Accept: x | 1
/x/seg-1.bin | 200 | Accept: x | 3
/x/seg-1.bin | 200 | Cache-Control: max-age=7 | 7
""")
    void lifetime(String target, int status, String fields, long seconds) {
        HttpResponse response = new DefaultHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.valueOf(status));
        response.headers().set("Date", "Wed, 01 Jan 2020 00:00:00 GMT");
        Pattern.compile(" & ")
                .splitAsStream(fields)
                .map(field -> field.split(": ", 2))
                .forEach(field -> response.headers().add(field[0], field[1]));
        CacheRequest request = CacheRequest.of(
                        new DefaultHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.GET, target), RULES)
                .orElseThrow();
        ResponseMeta meta = ResponseMeta.of(response, 1, request, 0);
        assertThat(meta.isShareable() ? meta.lifetimeMillis() / 1000 : -1).isEqualTo(seconds);
    }
}
