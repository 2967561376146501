package dev.matinee.harness.trace.row;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/**
 * The fields of a request that a table or a log can give, each with the names that are recognised by default.
 *
 * <p>Names are compared by their letters and digits alone, in any case, so {@code movie_id}, {@code movieId} and
 * {@code movie.id} are one name. They are listed in order of preference, which decides when a row has several. The
 * lists cover the variables of nginx, the fields of W3C logs, the JSON of Caddy, Traefik, Cloudflare, Google Cloud and
 * the Elastic Common Schema, and the headers of the public traces of CacheLib and Wikipedia.
 */
public enum TraceColumn {
    TIME("""
            StartUTC EdgeStartTimestamp msec time timestamp ts datetime time_iso8601 time_local time_s time_us time_ms
            time_ns timestamp_s timestamp_ms timestamp_us timestamp_ns op_time relative_unix unix_time epoch start_time
            event_time access_time req_time request_timestamp request_datetime created_at date"""),
    VIDEO("""
            video video_id movie_id content_id item_id asset_id media_id object object_id obj_id url request_uri
            request_url ClientRequestURI httpRequest.requestUrl url.original url.full cs-uri req.url request
            request_line uri path RequestPath ClientRequestPath url.path cs-uri-stem hashed_host_path_query
            hashed_path_query cache_key key movie item file_id file filename obj lbn lba block_id page_id id"""),
    /** How many bytes were sent. The sizes of whole objects come last, and stand in if there is nothing better. */
    SIZE("""
            body_bytes_sent EdgeResponseBodyBytes http.response.body.bytes size bytes size_bytes response_size
            response_bytes bytes_sent sent_bytes sc-bytes DownstreamContentSize EdgeResponseBytes
            httpRequest.responseSize http.response.bytes resp_size resp_bytes bytes_out upstream_response_length
            content_length value_size video_size object_size obj_size file_size"""),
    CLIENT("""
            client client_id client_ip request.client_ip request.remote_ip remote_addr remote_ip c-ip ClientHost
            httpRequest.remoteIp source.ip ip user_id user viewer_id viewer"""),
    METHOD("""
            method request_method http_method cs-method ClientRequestMethod httpRequest.requestMethod
            http.request.method req.method verb"""),
    STATUS("""
            status status_code http_status sc-status DownstreamStatus EdgeResponseStatus httpRequest.status
            http.response.status_code response_status response_code res.statusCode code response"""),
    /** The site, which is put in front of the video's id. */
    HOST("vhost request.host ClientRequestHost http_host cs(Host) url.domain authority host server_name"),
    /** The URL's query, which is put after the video's id unless that has one. */
    QUERY("cs-uri-query query_string args url.query query"),
    /** The value of the request's Range field. That of a Content-Range is understood here too. */
    RANGE("""
            http_range request.headers.Range request_Range RequestHeaders.range headers.range cs(Range) range_header
            byte_range range appended_range"""),
    /** The value of the response's Content-Range field. In a row that has both, it wins over the range. */
    CONTENT_RANGE("""
            content_range sent_http_content_range resp_headers.Content-Range downstream_Content-Range
            ResponseHeaders.content-range sc(Content-Range)"""),
    RANGE_START("range_start sc-range-start"),
    /** The position of the range's last byte. */
    RANGE_END("range_end sc-range-end"),
    /** The size of the whole file, of which a part may have been sent. */
    FILE_SIZE("file_size object_size obj_size video_size total_size"),
    /** How many equal requests the row stands for. */
    COUNT("op_count");

    @SuppressWarnings("ImmutableEnumChecker")
    private final List<String> names;

    TraceColumn(String names) {
        this.names =
                Arrays.stream(names.split("\\s+")).map(TraceColumn::comparable).toList();
    }

    /** Returns the recognised names in order of preference, each in the form of {@link #comparable}. */
    public List<String> names() {
        return names;
    }

    /** Returns the column's name in {@code --columns} and {@code workload.columns}. */
    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** Returns the column's position among the constants, for arrays that have an element for each. */
    @SuppressWarnings("EnumOrdinal")
    int index() {
        return ordinal();
    }

    /** Returns a name in lower case, with only its letters and digits. */
    public static String comparable(String name) {
        StringBuilder kept = new StringBuilder();
        name.toLowerCase(Locale.ROOT)
                .codePoints()
                .filter(Character::isLetterOrDigit)
                .forEach(kept::appendCodePoint);
        return kept.toString();
    }
}
