package dev.matinee.proxy.server;

import dev.matinee.proxy.http.ByteRange;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpUtil;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * What the access log records of a response's header.
 *
 * @param status the status code, or zero if no response was begun
 * @param range the bytes of the file that a 206 announced
 * @param fileBytes the length of the whole file, if the response has all or a part of a file of known length
 */
record ResponseSummary(
        int status, Optional<ByteRange> range, OptionalLong fileBytes, Optional<CacheStatus> cacheStatus) {
    static final ResponseSummary NOT_BEGUN =
            new ResponseSummary(0, Optional.empty(), OptionalLong.empty(), Optional.empty());

    static ResponseSummary of(HttpResponse response, CacheStatus cacheStatus) {
        int status = response.status().code();
        Optional<ByteRange.ContentRange> part =
                status == 206 ? ByteRange.parseContentRange(response.headers()) : Optional.empty();
        long fileBytes = status == 200
                ? HttpUtil.getContentLength(response, -1L)
                : part.map(ByteRange.ContentRange::length).orElse(-1L);
        return new ResponseSummary(
                status,
                part.map(ByteRange.ContentRange::range),
                fileBytes < 0 ? OptionalLong.empty() : OptionalLong.of(fileBytes),
                Optional.of(cacheStatus));
    }
}
