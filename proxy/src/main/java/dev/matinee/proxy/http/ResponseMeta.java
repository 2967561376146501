package dev.matinee.proxy.http;

import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponse;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The metadata of a whole response: everything that the cache knows about it apart from the body's bytes.
 *
 * @param headers the end-to-end fields, without those that depend on the range or on the time of sending. They are
 *     shared between threads and must not be modified.
 * @param length the length of the whole body, or {@link #UNKNOWN_LENGTH}
 * @param version made from the strong validator, or random if there is none, so that responses with equal versions and
 *     lengths have the same bytes
 * @param generatedAtMillis the wall-clock time at which the response's age was zero
 * @param lifetimeMillis the age up to which the response is fresh
 */
public record ResponseMeta(
        int status, HttpHeaders headers, long length, String version, long generatedAtMillis, long lifetimeMillis) {
    public static final long UNKNOWN_LENGTH = -1;

    /** Starts the random version of a response without a strong validator. It is stored in slice files. */
    private static final String UNIQUE_VERSION_PREFIX = "once ";

    /** The lifetime of a response that the origin has stopped serving. Not even a failing origin brings it back. */
    private static final long WITHDRAWN = -1;

    /** These answer a request's range or conditions, and so say nothing about the URL. */
    private static final Set<Integer> NEVER_STORED = Set.of(206, 304, 412, 416);

    /** The statuses that RFC 9110 defines, which are those that the directive must-understand asks about. */
    private static final Pattern UNDERSTOOD = Pattern.compile("20[0-5]|30[0-378]|40[0-9]|41[0-7]|42[126]|50[0-5]");

    private static final Set<Integer> ORIGIN_FAILURES = Set.of(500, 502, 503, 504);

    /**
     * Returns the metadata of a received response. A 206 is recorded as the 200 of which it is a part.
     *
     * @param length the length of the whole body, or {@link #UNKNOWN_LENGTH}
     * @param requestMillis the wall-clock time at which the request was sent
     */
    public static ResponseMeta of(HttpResponse response, long length, CacheRequest request, long requestMillis) {
        HttpHeaders headers = storedHeaders(response.headers());
        boolean isPartial = response.status().code() == 206;
        if (isPartial) {
            headers.remove(HttpHeaderNames.CONTENT_RANGE);
        }
        if (ByteRange.parseContentRange(response.headers())
                .filter(part -> isPartial && part.range().bytes() < length)
                .isPresent()) {
            Headers.removeContentDigests(headers);
        }
        int status = isPartial ? 200 : response.status().code();
        String version = strongValidator(headers)
                .filter(validator -> status == 200)
                .orElseGet(() -> UNIQUE_VERSION_PREFIX + UUID.randomUUID());
        return new ResponseMeta(
                status,
                headers,
                length,
                version,
                FreshnessRules.generatedAtMillis(response.headers(), requestMillis),
                FreshnessRules.lifetimeMillis(status, headers, request));
    }

    /** Returns a copy of the fields that are worth storing, with the present time as Date if there is no valid one. */
    private static HttpHeaders storedHeaders(HttpHeaders received) {
        HttpHeaders headers = Headers.endToEnd(received)
                .remove(HttpHeaderNames.CONTENT_LENGTH)
                .remove(HttpHeaderNames.ACCEPT_RANGES)
                .remove(HttpHeaderNames.AGE);
        return Headers.dateMillis(headers, HttpHeaderNames.DATE).isPresent()
                ? headers
                : headers.set(HttpHeaderNames.DATE, Headers.dateOfNow());
    }

    /**
     * Returns what identifies the body's bytes, if anything does. A strong ETag does so alone, since the servers behind
     * a load balancer may each give the same file another Last-Modified.
     */
    private static Optional<String> strongValidator(HttpHeaders headers) {
        String tag = headers.get(HttpHeaderNames.ETAG, "");
        String modified = headers.get(HttpHeaderNames.LAST_MODIFIED, "");
        if (isStrong(tag)) {
            return Optional.of(tag + " ");
        }
        return !modified.isEmpty() && isModifiedBeforeDate(headers)
                ? Optional.of(tag + " " + modified)
                : Optional.empty();
    }

    private static boolean isStrong(String tag) {
        return !tag.isEmpty() && !tag.startsWith("W/");
    }

    /**
     * Returns the metadata from a slice file in today's form. The first release put Last-Modified into every version.
     */
    public ResponseMeta withCurrentVersionForm() {
        String tag = headers.get(HttpHeaderNames.ETAG, "");
        return isStrong(tag) && version.startsWith(tag + " ")
                ? new ResponseMeta(status, headers, length, tag + " ", generatedAtMillis, lifetimeMillis)
                : this;
    }

    /**
     * Returns whether Last-Modified is absent or earlier than Date. Both count whole seconds, so a file that was
     * modified in the second of the response could change again and keep its Last-Modified.
     */
    private static boolean isModifiedBeforeDate(HttpHeaders headers) {
        return Headers.dateMillis(headers, HttpHeaderNames.LAST_MODIFIED).orElse(0)
                < Headers.dateMillis(headers, HttpHeaderNames.DATE).orElse(0);
    }

    /** Returns whether a 304 is about this response. One with another validator is about another (RFC 9111, 4.3.4). */
    public boolean isConfirmedBy(HttpResponse notModified) {
        String tag = notModified.headers().get(HttpHeaderNames.ETAG);
        String ownTag = headers.get(HttpHeaderNames.ETAG);
        if (tag != null && ownTag != null) {
            return tag.replaceFirst("^W/", "").equals(ownTag.replaceFirst("^W/", ""));
        }
        OptionalLong modified = Headers.dateMillis(notModified.headers(), HttpHeaderNames.LAST_MODIFIED);
        return ownTag != null
                || modified.isEmpty()
                || modified.equals(Headers.dateMillis(headers, HttpHeaderNames.LAST_MODIFIED));
    }

    /** Returns this metadata updated by a 304, whose fields replace the stored fields of the same names. */
    public ResponseMeta revalidatedBy(HttpResponse response, CacheRequest request, long requestMillis) {
        HttpHeaders updates = storedHeaders(response.headers())
                .remove(HttpHeaderNames.CONTENT_RANGE)
                .remove(HttpHeaderNames.CONTENT_ENCODING);
        Headers.removeContentDigests(updates);
        HttpHeaders merged = headers.copy();
        updates.names().forEach(merged::remove);
        merged.add(updates);
        return new ResponseMeta(
                status,
                merged,
                length,
                version,
                FreshnessRules.generatedAtMillis(response.headers(), requestMillis),
                FreshnessRules.lifetimeMillis(status, merged, request));
    }

    /** Returns a copy that is stale, so that the next request for the response goes upstream. */
    public ResponseMeta expired() {
        return new ResponseMeta(status, headers, length, version, generatedAtMillis, WITHDRAWN);
    }

    public ResponseMeta withLength(long bytes) {
        return new ResponseMeta(status, headers, bytes, version, generatedAtMillis, lifetimeMillis);
    }

    /** Returns whether both describe the same body. An unknown length matches any length. */
    public boolean hasSameBytesAs(ResponseMeta other) {
        return version.equals(other.version)
                && (length == other.length || length == UNKNOWN_LENGTH || other.length == UNKNOWN_LENGTH);
    }

    /** Returns whether slices that are fetched at different times can be known to belong to this version. */
    public boolean hasStrongValidator() {
        return !version.startsWith(UNIQUE_VERSION_PREFIX);
    }

    /** Returns whether a shared cache may store the response, and could reuse it while fresh or by revalidation. */
    public boolean isShareable() {
        boolean hasValidator =
                headers.contains(HttpHeaderNames.ETAG) || headers.contains(HttpHeaderNames.LAST_MODIFIED);
        return !NEVER_STORED.contains(status)
                && !isPersonal()
                && (lifetimeMillis > 0 || (status == 200 && hasValidator));
    }

    private boolean isPersonal() {
        CacheControl cacheControl = cacheControl();
        boolean forbidsStoring = cacheControl.has("must-understand")
                ? !UNDERSTOOD.matcher(String.valueOf(status)).matches()
                : cacheControl.has("no-store");
        return forbidsStoring
                || cacheControl.has("private")
                || headers.contains(HttpHeaderNames.SET_COOKIE)
                || Headers.tokens(headers, HttpHeaderNames.VARY).contains("*");
    }

    CacheControl cacheControl() {
        return CacheControl.ofResponse(headers);
    }

    /** Returns whether the status says that the origin is in trouble, as RFC 5861 lists them. */
    public static boolean isOriginFailure(int status) {
        return ORIGIN_FAILURES.contains(status);
    }

    public boolean isOriginFailure() {
        return isOriginFailure(status);
    }

    /** Returns whether the same request might well succeed a moment later. */
    public boolean isTransientFailure() {
        return isOriginFailure() || status == 408 || status == 429;
    }

    /** Returns whether the response is a failure that the requests which are already waiting for it may share. */
    public boolean isCommonFailure() {
        return isOriginFailure() && !isPersonal();
    }

    /** Returns whether nothing forbids a shared cache to serve the response when it is stale (RFC 9111, 4.2.4). */
    boolean mayBeServedStale() {
        return status < 400
                && lifetimeMillis != WITHDRAWN
                && Stream.of("no-cache", "must-revalidate", "proxy-revalidate", "s-maxage")
                        .noneMatch(cacheControl()::has);
    }

    /**
     * Returns the sorted field names in Vary. Accept-Encoding is left out, since the proxy asks for the same encoding
     * on behalf of every client.
     */
    public List<String> varyNames() {
        return Headers.tokens(headers, HttpHeaderNames.VARY).stream()
                .filter(name -> !name.equals("accept-encoding"))
                .sorted()
                .distinct()
                .toList();
    }

    /** Makes the request conditional on this response's validator, if it can be trusted. Returns whether it did so. */
    public boolean addConditions(HttpHeaders request) {
        String tag = headers.get(HttpHeaderNames.ETAG);
        String modified = headers.get(HttpHeaderNames.LAST_MODIFIED);

        if (status != 200 || !isModifiedBeforeDate(headers) || (tag == null && modified == null)) {
            return false;
        }
        request.set(
                tag == null ? HttpHeaderNames.IF_MODIFIED_SINCE : HttpHeaderNames.IF_NONE_MATCH,
                tag == null ? modified : tag);
        return true;
    }

    public long ageMillis() {
        return Math.max(0, System.currentTimeMillis() - generatedAtMillis);
    }

    /**
     * Returns whether Last-Modified, if present, is a strong validator and so may be matched by If-Range. If it is not,
     * even a strong ETag may outlive a change, since nginx and others make theirs from the time and the length.
     */
    public boolean hasStrongDate() {
        return isModifiedBeforeDate(headers);
    }
}
