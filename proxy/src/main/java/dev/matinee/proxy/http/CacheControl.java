package dev.matinee.proxy.http;

import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.regex.Pattern;

/** The parsed Cache-Control directives of one request or response. Of a repeated directive, the first counts. */
final class CacheControl {
    private static final Pattern DIRECTIVE =
            Pattern.compile("([^\\s,=]++)\\s*+(?:=\\s*+(?:\"([^\"]*+)\"|([^\\s,]*+)))?");

    /** RFC 9111 (section 1.2.2) lets a cache read any larger number of seconds as this value. */
    private static final long MAX_SECONDS = 1L << 31;

    static final String TARGETED_FIELD = "cdn-cache-control";

    /** One member of a dictionary of RFC 8941, with those kinds of value that a directive can have. */
    private static final String MEMBER =
            "[a-z*][a-z0-9_.*-]*+(?:=(?:-?\\d++|\\?[01]|\"[^\"]*+\"|[A-Za-z*][^\\s,;\"]*+))?+";

    private static final Pattern DICTIONARY = Pattern.compile(MEMBER + "(?:[ \\t]*+[,;][ \\t]*+" + MEMBER + ")*+");

    /** A directive for a number of seconds that has any other value. */
    private static final Pattern NOT_SECONDS =
            Pattern.compile("(?:max-age|s-maxage|stale-if-error|stale-while-revalidate)=(?!\\d++(?:[\\s,;]|$))");

    private final Map<String, String> values = new HashMap<>();
    private final boolean targeted;

    static CacheControl ofRequest(HttpHeaders headers) {
        return new CacheControl(headers.getAll(HttpHeaderNames.CACHE_CONTROL), false);
    }

    /** A valid CDN-Cache-Control field is meant for caches such as this one, and replaces Cache-Control (RFC 9213). */
    static CacheControl ofResponse(HttpHeaders headers) {
        String field = headers.contains(TARGETED_FIELD) ? String.join(", ", headers.getAll(TARGETED_FIELD)) : "";
        return !field.isEmpty()
                        && DICTIONARY.matcher(field).matches()
                        && !NOT_SECONDS.matcher(field).find()
                ? new CacheControl(List.of(field.replace(';', ',')), true)
                : ofRequest(headers);
    }

    private CacheControl(List<String> fields, boolean targeted) {
        this.targeted = targeted;
        for (String field : fields) {
            DIRECTIVE
                    .matcher(field)
                    .results()
                    .forEach(directive -> values.putIfAbsent(
                            directive.group(1).toLowerCase(Locale.ROOT),
                            Objects.requireNonNullElse(
                                    directive.group(2), Objects.requireNonNullElse(directive.group(3), ""))));
        }
    }

    /** Returns whether the directives are those of CDN-Cache-Control, beside which Expires does not count. */
    boolean isTargeted() {
        return targeted;
    }

    /** Returns whether the directive is present without a value. */
    boolean hasBare(String name) {
        return "".equals(values.get(name));
    }

    boolean has(String name) {
        return values.containsKey(name);
    }

    /** Returns a directive's number of seconds in milliseconds, or empty if the directive is absent. */
    OptionalLong millis(String name) {
        String seconds = values.get(name);
        return seconds == null ? OptionalLong.empty() : OptionalLong.of(millisOf(seconds));
    }

    /** Converts seconds to milliseconds. Text that is not a number gives zero, so an invalid lifetime means stale. */
    static long millisOf(String seconds) {
        if (!seconds.matches("\\d+")) {
            return 0;
        }
        return 1000
                * new BigInteger(seconds).min(BigInteger.valueOf(MAX_SECONDS)).longValue();
    }
}
