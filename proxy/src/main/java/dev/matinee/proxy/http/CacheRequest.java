package dev.matinee.proxy.http;

import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpVersion;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * A request as a shared cache sees it: its target, which cached responses it accepts, and which of its
 * header fields are forwarded upstream.
 */
public final class CacheRequest {
    private static final Pattern ABSOLUTE = Pattern.compile("(?i)https?://[^/?#]*");
    /** Matches a ".." path segment, also when it is percent-encoded or set off by backslashes. */
    private static final Pattern PARENT_SEGMENT =
            Pattern.compile("(?i)(/|\\\\|%2f|%5c)(\\.|%2e){2}($|[/\\\\;]|%2f|%5c)");

    /**
     * The fields that are left out of a request for a slice, whose response other clients will share. The range and the
     * conditions apply only to this client. Some origins build links from the other fields without listing them in
     * Vary, which would let one client poison the cache.
     */
    private static final List<String> CLIENT_SPECIFIC_FIELDS = List.of(
            "range",
            "if-range",
            "if-none-match",
            "if-modified-since",
            "forwarded",
            "x-forwarded-host",
            "x-forwarded-proto",
            "x-original-url",
            "x-rewrite-url");

    private final HttpRequest request;
    private final String target;
    private final CacheRules rules;
    private final CacheControl cacheControl;

    /** Whether the origin has failed this request, so that a stale response will do. */
    private final boolean originHasFailed;

    private CacheRequest(HttpRequest request, String target, CacheRules rules, boolean originHasFailed) {
        this.request = request;
        this.target = target;
        this.rules = rules;
        this.cacheControl = CacheControl.ofRequest(request.headers());
        this.originHasFailed = originHasFailed;
    }

    /**
     * Keeps only the path and query of the request's URL, so that no request can name another host. Returns empty if
     * the target is malformed or has a ".." segment, which could leave the origin's base path.
     */
    public static Optional<CacheRequest> of(HttpRequest request, CacheRules rules) {
        Matcher absolute = ABSOLUTE.matcher(request.uri());
        String target = request.uri();
        if (absolute.lookingAt()) {
            target = (target.startsWith("/", absolute.end()) ? "" : "/") + target.substring(absolute.end());
        }
        int query = target.indexOf('?');
        boolean valid = target.startsWith("/")
                && target.chars().allMatch(character -> character > ' ' && character != '#' && character != 0x7f)
                && !PARENT_SEGMENT
                        .matcher(query < 0 ? target : target.substring(0, query))
                        .find();
        return valid ? Optional.of(new CacheRequest(request, escapeNonAscii(target), rules, false)) : Optional.empty();
    }

    /** Percent-encodes the bytes above ASCII, since some clients send UTF-8 unescaped. */
    private static String escapeNonAscii(String target) {
        return target.chars().allMatch(character -> character < 0x80)
                ? target
                : target.chars()
                        .mapToObj(character -> character < 0x80
                                ? Character.toString(character)
                                : String.format(Locale.ROOT, "%%%02X", character))
                        .collect(Collectors.joining());
    }

    public String target() {
        return target;
    }

    /** Returns the target as the cache knows it, which is without the query parameters that it ignores. */
    public String keyTarget() {
        return rules.keyOf(target);
    }

    String path() {
        return target.indexOf('?') < 0 ? target : target.substring(0, target.indexOf('?'));
    }

    CacheRules rules() {
        return rules;
    }

    /** Returns a GET for another target, or empty if that is not a valid one. */
    public Optional<CacheRequest> withTarget(String other) {
        return of(new DefaultHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.GET, other), rules);
    }

    /** Returns this request as it stands once the origin has failed it. */
    public CacheRequest afterOriginFailure() {
        return new CacheRequest(request, target, rules, true);
    }

    public boolean originHasFailed() {
        return originHasFailed;
    }

    /** Returns whether this is a GET or a HEAD, the only methods whose responses are cached. */
    public boolean isRead() {
        return method().equals(HttpMethod.GET) || method().equals(HttpMethod.HEAD);
    }

    public HttpMethod method() {
        return request.method();
    }

    public HttpHeaders headers() {
        return request.headers();
    }

    /** Returns whether the request must go to the origin without any use of the cache. */
    public boolean mustBypass() {
        return !isRead()
                || cacheControl.has("no-store")
                || headers().contains(HttpHeaderNames.AUTHORIZATION)
                || headers().contains(HttpHeaderNames.IF_MATCH)
                || headers().contains(HttpHeaderNames.IF_UNMODIFIED_SINCE);
    }

    public boolean isOnlyIfCached() {
        return cacheControl.has("only-if-cached");
    }

    public boolean allowsStale() {
        return cacheControl.has("max-stale");
    }

    /**
     * Returns whether the response is fresh, and satisfies the request's no-cache, max-age and min-fresh. Once the
     * origin has failed, a stale response is accepted too, as far as RFC 5861 or the operator allows.
     */
    public boolean accepts(ResponseMeta meta) {
        return acceptsIfStaleBy(meta, 0) || (originHasFailed && acceptsAfterFailure(meta));
    }

    private boolean acceptsIfStaleBy(ResponseMeta meta, long staleMillis) {
        boolean reload = cacheControl.has("no-cache")
                || (!headers().contains(HttpHeaderNames.CACHE_CONTROL)
                        && headers().containsValue(HttpHeaderNames.PRAGMA, "no-cache", true));
        long age = meta.ageMillis();
        return !reload
                && age < cacheControl.millis("max-age").orElse(Long.MAX_VALUE)
                && age + cacheControl.millis("min-fresh").orElse(0) - meta.lifetimeMillis() < staleMillis
                && (staleMillis == 0 || meta.mayBeServedStale());
    }

    private boolean acceptsAfterFailure(ResponseMeta meta) {
        OptionalLong ofRequest = cacheControl.millis("stale-if-error");
        if (ofRequest.isPresent()) {
            return meta.mayBeServedStale() && meta.ageMillis() - meta.lifetimeMillis() < ofRequest.getAsLong();
        }
        return acceptsIfStaleBy(
                meta, meta.cacheControl().millis("stale-if-error").orElse(rules.staleIfErrorMillis()));
    }

    /** Returns whether the request's max-stale allows the response. */
    public boolean acceptsByMaxStale(ResponseMeta meta) {
        return acceptsIfStaleBy(
                meta,
                cacheControl.hasBare("max-stale")
                        ? Long.MAX_VALUE
                        : cacheControl.millis("max-stale").orElse(0));
    }

    /** Returns whether the response's stale-while-revalidate lets it be served while the origin is asked. */
    public boolean acceptsWhileRevalidating(ResponseMeta meta) {
        return acceptsIfStaleBy(
                meta, meta.cacheControl().millis("stale-while-revalidate").orElse(0));
    }

    /** Returns the position of the first byte that the request is likely to need, before the body's length is known. */
    public long firstByte() {
        return ByteRange.firstByteOf(headers().get(HttpHeaderNames.RANGE, ""));
    }

    /**
     * Returns the range that a GET asks for in a body of unknown length, unless that is all of the body. A range that
     * depends on the length ends at {@link Long#MAX_VALUE}.
     */
    public Optional<ByteRange> partOfUnknownLength() {
        return Optional.ofNullable(headers().get(HttpHeaderNames.RANGE))
                .filter(field -> method().equals(HttpMethod.GET))
                .flatMap(field -> ByteRange.parseRange(field, Long.MAX_VALUE))
                .filter(range -> range.from() > 0 || range.to() < Long.MAX_VALUE);
    }

    /** Returns the request's values for the fields that a response varies by, as one string for the cache key. */
    public String variant(List<String> names) {
        return names.stream()
                .map(name -> "\n" + name
                        + (headers().contains(name)
                                ? ": " + String.join(", ", headers().getAll(name))
                                : ""))
                .collect(Collectors.joining());
    }

    /** Returns a copy of the fields to forward when the origin's response goes only to this client, unchanged. */
    public HttpHeaders headersForBypass() {
        return Headers.endToEnd(headers())
                .remove(HttpHeaderNames.CONTENT_LENGTH)
                .remove(HttpHeaderNames.EXPECT);
    }

    /**
     * Returns a copy of the fields to forward in a request for a slice. It asks for the identity encoding, because the
     * ranges of a body that is compressed anew for each request would not fit together.
     */
    public HttpHeaders headersForSlice() {
        HttpHeaders fields = headersForBypass();
        CLIENT_SPECIFIC_FIELDS.forEach(fields::remove);
        return fields.set(HttpHeaderNames.ACCEPT_ENCODING, HttpHeaderValues.IDENTITY);
    }
}
