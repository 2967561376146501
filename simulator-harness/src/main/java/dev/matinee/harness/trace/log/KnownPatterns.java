package dev.matinee.harness.trace.log;

import dev.matinee.core.settings.Micros;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;

/**
 * The logs and public traces that are recognised by the shape of their lines, each written as a {@link LinePattern}.
 * The variables that matter have names that {@code TraceColumn} recognises. Every variable can be used in
 * {@code --where}.
 */
public final class KnownPatterns {

    private static final String NUMBER = "(\\d++)";
    private static final String BRACKETED_TIME = "([^\\]]{20,40})";
    private static final String AFTER_CLIENT =
            "$identity $remote_user [$time_local] \"$request\" $status $body_bytes_sent";
    private static final String REFERER_AND_AGENT = " \"$http_referer\" \"$http_user_agent\"";

    /**
     * The common and combined logs of Apache and nginx, and with the fields that {@code matinee serve} adds. One more
     * field may come first. That is a virtual host, and so a part of the video's id, unless it is the client's address,
     * a time or a name in brackets.
     */
    public static final LineParser COMBINED = webLog("$remote_addr " + AFTER_CLIENT)
            .or(webLog("$client_ip $peer_addr " + AFTER_CLIENT))
            .or(webLog("$prefix $remote_addr " + AFTER_CLIENT))
            .or(webLog("$vhost $remote_addr " + AFTER_CLIENT));

    /** Squid's native log. */
    public static final LineParser SQUID = new LinePattern(
            "$msec  $elapsed  $remote_addr  $result/$status  $bytes  $method  $url",
            Map.of("elapsed", "(-?\\d++)", "result", "([A-Z_]++)", "bytes", "(\\d++|-)"));

    /**
     * The log of lancache. It caches by the service in brackets and not by the host, since a service has many hosts
     * with the same files.
     */
    public static final LineParser LANCACHE = new LinePattern(
            "[$vhost] $remote_addr / $http_x_forwarded_for - $remote_user [$time_local] \"$request\" $status "
                    + "$body_bytes_sent",
            Map.of("time_local", BRACKETED_TIME),
            REFERER_AND_AGENT + " \"$upstream_cache_status\" \"$host\"");

    /** HAProxy's {@code option httplog}. Any headers that it captures, a Range among them, come before the request. */
    public static final LineParser HAPROXY = new LinePattern(
                    "$remote_addr:$remote_port [$time_local] $frontend $backend/$server $timers $status $bytes "
                            + "$request_cookie $response_cookie $termination $connections $queues "
                            + "$captured\"$request\"",
                    Map.of(
                            "timers", "([-+\\d]++(?:/[-+\\d]++){4})",
                            "backend", "([^/\\s]++)",
                            "captured", "((?:\\{[^}]*+} )*+)",
                            "request", "([^\"]*+)"))
            .withField("http_range", line -> LinePattern.findRange(line.get("captured"), 0));

    private static final String LOAD_BALANCER = "$time_iso8601 $elb $remote_addr:$remote_port $target "
            + "$request_time $target_time $response_time $status $target_status $received_bytes "
            + "$sent_bytes \"$request\"";

    /** The access log of an AWS Application Load Balancer. That of a Classic one lacks only the first field. */
    public static final LineParser ALB =
            loadBalancerLog("$type " + LOAD_BALANCER).or(loadBalancerLog(LOAD_BALANCER));

    /**
     * The server access log of Amazon S3. A video is a bucket and a key, and not a URL, which differs with every
     * signature. Listings and the like are GETs too, so only those of objects count as such.
     */
    public static final LineParser S3 = new LinePattern(
                    "$owner $bucket [$time_local] $remote_addr $requester $request_id $operation $key $request_text "
                            + "$status $error $bytes_sent $object_size",
                    Map.of("operation", "([A-Z0-9]++\\.\\S++)", "request_text", "(\".*?\"|-)"))
            .withFields(
                    List.of("object", "method"),
                    line -> List.of(
                            line.get("bucket") + "/" + line.get("key"),
                            line.get("operation").endsWith(".GET.OBJECT") ? "GET" : line.get("operation")));

    /**
     * The traces of Yang, Yue and Rashmi, "A large scale analysis of hundreds of in-memory cache clusters at Twitter".
     * An object's size is that of its key and its value together. A key may contain commas.
     */
    public static final LineParser TWITTER = new LinePattern(
                    "$time,$key,$key_size,$value_size,$client,$method,$ttl",
                    Map.of(
                            "time", NUMBER,
                            "key", "(.+?)",
                            "key_size", "(\\d{1,9})",
                            "value_size", "(\\d{1,15})",
                            "method", "((?i:gets?|set|add|replace|cas|append|prepend|delete|incr|decr))",
                            "ttl", "(-?\\d++)$"))
            .withField(
                    "size",
                    line -> String.valueOf(
                            Long.parseLong(line.get("key_size")) + Long.parseLong(line.get("value_size"))));

    /**
     * The MSR Cambridge block traces of Narayanan, Donnelly and Rowstron, "Write Off-Loading: Practical Power
     * Management for Enterprise Storage". An object is an offset on one disk of one server. Time is in Windows' ticks
     * of 100 ns, and the field "msec" has it in seconds since the epoch.
     */
    public static final LineParser MSR = new LinePattern(
                    "$ticks,$hostname,$disk,$method,$offset,$size,$response_time",
                    Map.of(
                            "ticks",
                            "(\\d{1,18})",
                            "disk",
                            NUMBER,
                            "method",
                            "((?i:read|write))",
                            "offset",
                            NUMBER,
                            "size",
                            NUMBER))
            .withFields(
                    List.of("msec", "object"),
                    line -> List.of(
                            epochSecondsOf(Long.parseLong(line.get("ticks"))),
                            line.get("hostname") + "/" + line.get("disk") + "/" + line.get("offset")));

    /** CacheLib's key-value traces when they have lost their header, as all but the first part of a split file have. */
    public static final LineParser CACHELIB = new LinePattern(
            "$op_time,$key,$key_size,$method,$op_count,$size,$cache_hits,$ttl",
            Map.of(
                    "op_time",
                    NUMBER,
                    "key_size",
                    NUMBER,
                    "method",
                    "((?:GET|SET)(?:_LEASE)?|DELETE)",
                    "op_count",
                    NUMBER,
                    "size",
                    NUMBER,
                    "cache_hits",
                    NUMBER,
                    "ttl",
                    "(\\d*+)"));

    /** The CDN traces that Wikimedia published in 2019, of uploads and of text, when they have lost their header. */
    public static final LineParser WIKIPEDIA = wikipediaTrace("$image_type  ").or(wikipediaTrace(""));

    /** The seconds from 1601, when Windows' clock starts, to 1970. */
    private static final long WINDOWS_EPOCH_SECONDS = 11_644_473_600L;

    private KnownPatterns() {}

    private static LineParser webLog(String format) {
        return new LinePattern(
                format,
                Map.of(
                        "vhost",
                        "(\\S++)(?<!,)",
                        "client_ip",
                        "(\\d++(?:\\.\\d++){3}|[\\da-f]*+:[\\da-f]*+:[\\da-f:.]*+)(?:, ?[^\\s,]++)*+",
                        "prefix",
                        "(\\d{4}-\\d\\d-\\d\\dT\\S++|\\[[^\\]\\s]*+])",
                        "remote_user",
                        "([^\\[\\s]++)",
                        "time_local",
                        BRACKETED_TIME,
                        "file_size",
                        "(\\d++|-)",
                        "cache_status",
                        "(hit|revalidated|stale|stale_hit|peer|miss|bypass|refused)$"),
                REFERER_AND_AGENT,
                " \"$sent_range\" $file_size $cache_status");
    }

    /** Whether the line has the fields that {@code matinee serve} adds to the combined format. */
    static boolean isFromServe(LogLine line) {
        return !line.get("sent_range").isEmpty() && !line.get("cache_status").isEmpty();
    }

    private static LineParser loadBalancerLog(String format) {
        return new LinePattern(format, Map.of("request", "([^\"]*+)"), " \"$http_user_agent\"");
    }

    private static LineParser wikipediaTrace(String typeField) {
        return new LinePattern(
                "$relative_unix  $hashed_path_query  " + typeField + "$response_size  $time_firstbyte",
                Map.of(
                        "relative_unix", NUMBER,
                        "hashed_path_query", "(-?\\d++)",
                        "image_type", "([a-z][\\w.+-]*+|-)",
                        "response_size", NUMBER,
                        "time_firstbyte", "(\\d++\\.\\d++(?:[eE]-?\\d++)?)$"));
    }

    /** A trace whose ticks were made relative to its start has them below the epoch, and keeps them as they are. */
    private static String epochSecondsOf(long ticks) {
        long micros = ticks / 10;
        long epochMicros = WINDOWS_EPOCH_SECONDS * Micros.SECOND;
        return BigDecimal.valueOf(micros < epochMicros ? micros : micros - epochMicros, 6)
                .toPlainString();
    }
}
