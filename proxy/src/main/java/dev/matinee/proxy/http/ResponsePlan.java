package dev.matinee.proxy.http;

import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Pattern;

/**
 * The response that one request gets, after its conditions and its range have been applied to a {@link ResponseMeta}.
 * The plan depends on nothing else, so a miss is answered in the same way as a hit.
 *
 * @param response the status line and header to send
 * @param body the bytes to send. They end at {@link Long#MAX_VALUE} if the length is unknown.
 */
public record ResponsePlan(HttpResponse response, ByteRange body) {
    private static final ByteRange NO_BODY = new ByteRange(0, 0);
    private static final Pattern TAG = Pattern.compile("\"[^\"]*\"|\\*");

    /**
     * Plans a response.
     *
     * @param arrivedBytes how long the body is known to be at least, which matters only while its length is unknown
     */
    public static ResponsePlan of(CacheRequest cacheRequest, ResponseMeta meta, long arrivedBytes) {
        HttpResponse response = new DefaultHttpResponse(
                HttpVersion.HTTP_1_1,
                HttpResponseStatus.valueOf(meta.status()),
                meta.headers().copy());
        ByteRange whole =
                new ByteRange(0, meta.length() == ResponseMeta.UNKNOWN_LENGTH ? Long.MAX_VALUE : meta.length());
        response.headers().set(HttpHeaderNames.AGE, meta.ageMillis() / 1000);
        if (meta.status() != 200) {
            return meta.status() == 204 ? new ResponsePlan(response, NO_BODY) : complete(cacheRequest, response, whole);
        }
        response.headers().set(HttpHeaderNames.ACCEPT_RANGES, HttpHeaderValues.BYTES);
        if (isNotModified(cacheRequest.headers(), meta)) {
            return new ResponsePlan(response.setStatus(HttpResponseStatus.NOT_MODIFIED), NO_BODY);
        }
        return rangeOf(cacheRequest, meta, arrivedBytes)
                .map(range -> partial(response, range, meta.length()))
                .orElseGet(() -> complete(cacheRequest, response, whole));
    }

    private static ResponsePlan complete(CacheRequest cacheRequest, HttpResponse response, ByteRange body) {
        if (body.to() < Long.MAX_VALUE) {
            HttpUtil.setContentLength(response, body.bytes());
        }
        return new ResponsePlan(response, cacheRequest.method().equals(HttpMethod.HEAD) ? NO_BODY : body);
    }

    /** Returns a 206, or a 416 if the range has no bytes. */
    private static ResponsePlan partial(HttpResponse response, ByteRange range, long length) {
        if (range.bytes() != length) {
            Headers.removeContentDigests(response.headers());
        }
        if (range.bytes() == 0) {
            // A downstream cache must not store this 416 with the lifetime of the file.
            response.headers()
                    .remove(HttpHeaderNames.CACHE_CONTROL)
                    .remove(HttpHeaderNames.EXPIRES)
                    .remove(CacheControl.TARGETED_FIELD);
        }
        response.setStatus(
                range.bytes() == 0
                        ? HttpResponseStatus.REQUESTED_RANGE_NOT_SATISFIABLE
                        : HttpResponseStatus.PARTIAL_CONTENT);
        response.headers()
                .set(
                        HttpHeaderNames.CONTENT_RANGE,
                        "bytes " + (range.bytes() == 0 ? "*" : range.from() + "-" + (range.to() - 1)) + "/"
                                + (length == ResponseMeta.UNKNOWN_LENGTH ? "*" : length))
                .set(HttpHeaderNames.CONTENT_LENGTH, range.bytes());
        return new ResponsePlan(response, range);
    }

    private static boolean isNotModified(HttpHeaders request, ResponseMeta meta) {
        if (request.contains(HttpHeaderNames.IF_NONE_MATCH)) {
            String own = meta.headers().get(HttpHeaderNames.ETAG, "").replaceFirst("^W/", "");
            return request.getAll(HttpHeaderNames.IF_NONE_MATCH).stream()
                    .flatMap(field -> TAG.matcher(field).results())
                    .anyMatch(tag -> tag.group().equals("*") || tag.group().equals(own));
        }
        OptionalLong since = Headers.dateMillis(request, HttpHeaderNames.IF_MODIFIED_SINCE);
        return since.isPresent()
                && Headers.dateMillis(meta.headers(), HttpHeaderNames.LAST_MODIFIED)
                                .orElse(Long.MAX_VALUE)
                        <= since.getAsLong();
    }

    /**
     * Returns the range to send, or empty for the whole body. Range applies only to a GET of a body that is not empty.
     * While the length is unknown, it applies only if all of the range has arrived.
     */
    private static Optional<ByteRange> rangeOf(CacheRequest cacheRequest, ResponseMeta meta, long arrivedBytes) {
        String range = cacheRequest.headers().get(HttpHeaderNames.RANGE);
        String condition = cacheRequest.headers().get(HttpHeaderNames.IF_RANGE);
        boolean applies = range != null
                && cacheRequest.method().equals(HttpMethod.GET)
                && meta.length() != 0
                && (condition == null || matchesIfRange(condition, meta));
        if (applies && meta.length() == ResponseMeta.UNKNOWN_LENGTH) {
            return cacheRequest.partOfUnknownLength().filter(part -> part.to() <= arrivedBytes);
        }
        return applies ? ByteRange.parseRange(range, meta.length()) : Optional.empty();
    }

    private static boolean matchesIfRange(String validator, ResponseMeta meta) {
        return validator.startsWith("\"")
                ? validator.equals(meta.headers().get(HttpHeaderNames.ETAG))
                : meta.hasStrongDate() && validator.equals(meta.headers().get(HttpHeaderNames.LAST_MODIFIED));
    }
}
