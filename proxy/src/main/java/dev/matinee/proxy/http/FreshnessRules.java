package dev.matinee.proxy.http;

import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;

/** Calculates a response's freshness lifetime and age, following section 4.2 of RFC 9111 for a shared cache. */
final class FreshnessRules {
    private static final long MAX_HEURISTIC_MILLIS = TimeUnit.DAYS.toMillis(1);

    /** Without this minimum, newly uploaded video or audio would go stale at once, just when it is most requested. */
    private static final long MIN_MEDIA_HEURISTIC_MILLIS = TimeUnit.MINUTES.toMillis(1);

    private static final Pattern PLAYLIST_TYPE = Pattern.compile("(?i).*(mpegurl|dash\\+xml).*");
    private static final Pattern PLAYLIST_NAME = Pattern.compile("(?i).*\\.(m3u8?|mpd)");
    private static final Pattern MEDIA_TYPE = Pattern.compile("(?i)(video|audio)/.*");

    /** Origins often give such files no media type, or a wrong one. */
    private static final Pattern MEDIA_NAME = Pattern.compile("(?i).*\\.(ts|m4[asv]|mp[34]|cmf[av]|aac|webm|mkv|mov)");

    /** The statuses that RFC 9110 (section 15.1) lets a cache keep although the origin has given no lifetime. */
    private static final Set<Integer> CACHEABLE_BY_DEFAULT =
            Set.of(200, 203, 204, 300, 301, 308, 404, 405, 410, 414, 501);

    /** The three forms of RFC 9110, section 5.6.7. Netty's parser is for cookies, and takes many more. */
    private static final Pattern HTTP_DATE =
            Pattern.compile("(?i)[a-z]{3}, \\d\\d [a-z]{3} \\d{4} \\d\\d:\\d\\d:\\d\\d GMT"
                    + "|[a-z]{6,9}, \\d\\d-[a-z]{3}-\\d\\d \\d\\d:\\d\\d:\\d\\d GMT"
                    + "|[a-z]{3} [a-z]{3} [ \\d]\\d \\d\\d:\\d\\d:\\d\\d \\d{4}");

    private static final long DATE_PRECISION_MILLIS = 1000;

    private FreshnessRules() {}

    /** Returns how long the response is fresh, counted from when it was generated. The headers must have a Date. */
    static long lifetimeMillis(int status, HttpHeaders headers, CacheRequest request) {
        Optional<PathRule> rule = status == 200 ? request.rules().ruleFor(request.path()) : Optional.empty();
        OptionalLong imposed = rule.map(PathRule::lifetimeMillis).orElse(OptionalLong.empty());
        OptionalLong byDefault = rule.map(PathRule::defaultLifetimeMillis).orElse(OptionalLong.empty());
        return imposed.orElseGet(() -> statedLifetimeMillis(headers)
                .orElseGet(() -> byDefault.orElseGet(() -> unstatedLifetimeMillis(status, headers, request))));
    }

    /**
     * Returns the lifetime that the origin has given, if it has. An Expires field that is not one valid date means 0.
     */
    private static OptionalLong statedLifetimeMillis(HttpHeaders headers) {
        CacheControl cacheControl = CacheControl.ofResponse(headers);
        if (cacheControl.has("no-cache")) {
            return OptionalLong.of(0);
        }
        if (cacheControl.has("s-maxage") || cacheControl.has("max-age")) {
            return cacheControl.millis(cacheControl.has("s-maxage") ? "s-maxage" : "max-age");
        }
        List<String> expires = headers.getAll(HttpHeaderNames.EXPIRES);
        if (expires.isEmpty() || cacheControl.isTargeted()) {
            return OptionalLong.empty();
        }
        boolean isValid =
                expires.size() == 1 && HTTP_DATE.matcher(expires.get(0)).matches();
        long date = dateMillisOf(headers);
        return OptionalLong.of(
                isValid
                        ? Math.max(
                                0,
                                Headers.dateMillis(headers, HttpHeaderNames.EXPIRES)
                                                .orElse(date)
                                        - date)
                        : 0);
    }

    private static long dateMillisOf(HttpHeaders headers) {
        return Headers.dateMillis(headers, HttpHeaderNames.DATE).orElseThrow();
    }

    /** An error is kept only briefly, since a live stream's next segment is missing only until it has been written. */
    private static long unstatedLifetimeMillis(int status, HttpHeaders headers, CacheRequest request) {
        if (!CACHEABLE_BY_DEFAULT.contains(status)
                && !CacheControl.ofResponse(headers).has("public")) {
            return 0;
        }
        return status >= 400
                ? request.rules().errorLifetimeMillis()
                : heuristicLifetimeMillis(headers, request.path(), dateMillisOf(headers));
    }

    /**
     * Returns the lifetime of a response that states none: a tenth of the time since Last-Modified, within bounds.
     * Returns zero without that field, and for a playlist, which may belong to a live stream.
     */
    private static long heuristicLifetimeMillis(HttpHeaders headers, String path, long date) {
        String type = headers.get(HttpHeaderNames.CONTENT_TYPE, "");
        OptionalLong modified = Headers.dateMillis(headers, HttpHeaderNames.LAST_MODIFIED);
        if (modified.isEmpty()
                || PLAYLIST_TYPE.matcher(type).matches()
                || PLAYLIST_NAME.matcher(path).matches()) {
            return 0;
        }
        long minimum =
                MEDIA_TYPE.matcher(type).matches() || MEDIA_NAME.matcher(path).matches()
                        ? MIN_MEDIA_HEURISTIC_MILLIS
                        : 0;
        return Math.min(MAX_HEURISTIC_MILLIS, Math.max(minimum, (date - modified.getAsLong()) / 10));
    }

    /**
     * Returns the wall-clock time at which the response's age was zero. This is the time of the request less the Age
     * field, or the end of the second that the Date field names, if that is earlier.
     */
    static long generatedAtMillis(HttpHeaders headers, long requestMillis) {
        long age = CacheControl.millisOf(Headers.tokens(headers, HttpHeaderNames.AGE).stream()
                .findFirst()
                .orElse("0"));
        long date = Headers.dateMillis(headers, HttpHeaderNames.DATE).orElse(requestMillis);
        return Math.min(requestMillis - age, date + DATE_PRECISION_MILLIS - 1);
    }
}
