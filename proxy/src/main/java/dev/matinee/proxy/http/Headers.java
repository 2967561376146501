package dev.matinee.proxy.http;

import io.netty.handler.codec.DateFormatter;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.regex.Pattern;

/** Parses and copies HTTP header fields. */
public final class Headers {
    /** The field of RFC 9211, to which each cache on the way adds a line. */
    public static final String CACHE_STATUS = "cache-status";

    private static final List<String> HOP_BY_HOP = List.of(
            "connection",
            "keep-alive",
            "proxy-connection",
            "proxy-authenticate",
            "proxy-authentication-info",
            "proxy-authorization",
            "te",
            "trailer",
            "transfer-encoding",
            "upgrade");
    private static final Pattern COMMA = Pattern.compile("\\s*,\\s*");

    private static final int MAX_DATE_CHARS = 64;

    private static final DateTimeFormatter HTTP_DATE = DateTimeFormatter.ofPattern(
                    "EEE, dd MMM uuuu HH:mm:ss 'GMT'", Locale.US)
            .withZone(ZoneOffset.UTC);

    private Headers() {}

    /** Returns the present time as the value of a Date field. */
    public static String dateOfNow() {
        return HTTP_DATE.format(Instant.now());
    }

    /** Removes the checksums of one message's content, which are wrong for any other part of the file. */
    public static void removeContentDigests(HttpHeaders headers) {
        headers.remove("content-digest").remove(HttpHeaderNames.CONTENT_MD5);
    }

    /** Returns a copy without the hop-by-hop fields: the standard ones, and any that the Connection field names. */
    public static HttpHeaders endToEnd(HttpHeaders headers) {
        HttpHeaders copy = headers.copy();
        tokens(headers, HttpHeaderNames.CONNECTION).forEach(copy::remove);
        HOP_BY_HOP.forEach(copy::remove);
        return copy;
    }

    /** Returns the members of a comma-separated field, in lower case. */
    static List<String> tokens(HttpHeaders headers, CharSequence name) {
        return headers.getAll(name).stream()
                .flatMap(COMMA::splitAsStream)
                .map(token -> token.strip().toLowerCase(Locale.ROOT))
                .filter(token -> !token.isEmpty())
                .toList();
    }

    /** Returns a date field in milliseconds since the epoch, or empty if the field is absent or is not a date. */
    static OptionalLong dateMillis(HttpHeaders headers, CharSequence name) {
        String text = headers.get(name, "");
        Date date = text.length() > MAX_DATE_CHARS ? null : DateFormatter.parseHttpDate(text);
        return date == null
                ? OptionalLong.empty()
                : OptionalLong.of(date.toInstant().toEpochMilli());
    }
}
