package dev.matinee.node.http;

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
 * What a request gets of a response, after its conditions and its range. It is worked out in the same way for a miss as
 * for a hit.
 *
 * @param body the bytes to send. They end at {@link Long#MAX_VALUE} if the length is unknown.
 */
public record Answer(HttpResponse response, ByteRange body) {
    private static final ByteRange NOTHING = new ByteRange(0, 0);
    private static final Pattern TAG = Pattern.compile("\"[^\"]*\"|\\*");

    public static Answer of(Ask ask, Head head) {
        HttpResponse response = new DefaultHttpResponse(
                HttpVersion.HTTP_1_1,
                HttpResponseStatus.valueOf(head.status()),
                head.headers().copy());
        ByteRange whole = new ByteRange(0, head.length() == Head.UNKNOWN ? Long.MAX_VALUE : head.length());
        if (head.status() != 200) {
            return sized(ask, response, head.status() == 204 ? NOTHING : whole);
        }
        response.headers()
                .set(HttpHeaderNames.AGE, head.ageMillis() / 1000)
                .set(HttpHeaderNames.ACCEPT_RANGES, HttpHeaderValues.BYTES);
        if (isUnchanged(ask.headers(), head)) {
            return new Answer(response.setStatus(HttpResponseStatus.NOT_MODIFIED), NOTHING);
        }
        return rangeOf(ask, head)
                .map(range -> partial(response, range, head.length()))
                .orElseGet(() -> sized(ask, response, whole));
    }

    private static Answer sized(Ask ask, HttpResponse response, ByteRange body) {
        if (body.to() < Long.MAX_VALUE) {
            HttpUtil.setContentLength(response, body.bytes());
        }
        return new Answer(response, ask.method().equals(HttpMethod.HEAD) ? NOTHING : body);
    }

    private static Answer partial(HttpResponse response, ByteRange range, long length) {
        if (range.bytes() == 0) {
            // The next cache must not take this for the file.
            response.headers().remove(HttpHeaderNames.CACHE_CONTROL).remove(HttpHeaderNames.EXPIRES);
        }
        response.setStatus(
                range.bytes() == 0
                        ? HttpResponseStatus.REQUESTED_RANGE_NOT_SATISFIABLE
                        : HttpResponseStatus.PARTIAL_CONTENT);
        response.headers()
                .set(
                        HttpHeaderNames.CONTENT_RANGE,
                        "bytes " + (range.bytes() == 0 ? "*" : range.from() + "-" + (range.to() - 1)) + "/" + length)
                .set(HttpHeaderNames.CONTENT_LENGTH, range.bytes());
        return new Answer(response, range);
    }

    private static boolean isUnchanged(HttpHeaders request, Head head) {
        if (request.contains(HttpHeaderNames.IF_NONE_MATCH)) {
            String own = head.headers().get(HttpHeaderNames.ETAG, "").replaceFirst("^W/", "");
            return request.getAll(HttpHeaderNames.IF_NONE_MATCH).stream()
                    .flatMap(field -> TAG.matcher(field).results())
                    .anyMatch(tag -> tag.group().equals("*") || tag.group().equals(own));
        }
        OptionalLong since = Fields.millis(request, HttpHeaderNames.IF_MODIFIED_SINCE);
        return since.isPresent()
                && Fields.millis(head.headers(), HttpHeaderNames.LAST_MODIFIED).orElse(Long.MAX_VALUE)
                        <= since.getAsLong();
    }

    /** Only a GET has a range, and an empty body has none to give. */
    private static Optional<ByteRange> rangeOf(Ask ask, Head head) {
        String range = ask.headers().get(HttpHeaderNames.RANGE);
        String condition = ask.headers().get(HttpHeaderNames.IF_RANGE);
        boolean applies = range != null
                && ask.method().equals(HttpMethod.GET)
                && head.length() > 0
                && (condition == null || isCurrent(condition, head));
        return applies ? ByteRange.asked(range, head.length()) : Optional.empty();
    }

    private static boolean isCurrent(String validator, Head head) {
        return validator.startsWith("\"")
                ? validator.equals(head.headers().get(HttpHeaderNames.ETAG))
                : head.hasStrongDate() && validator.equals(head.headers().get(HttpHeaderNames.LAST_MODIFIED));
    }
}
