package dev.matinee.proxy.server;

import dev.matinee.proxy.http.CacheRequest;
import dev.matinee.proxy.http.CacheRules;
import dev.matinee.proxy.upstream.BodyReader;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.netty.handler.codec.http.TooLongHttpLineException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Decides what becomes of each request at one listener: it is refused, goes through the cache, or is passed to the
 * origin.
 *
 * @param passesAllMethods whether methods that may change something at the origin are passed on
 */
record RequestRouter(ListenerParts parts, CacheRules rules, boolean passesAllMethods) {
    /** A tunnel or an echo is no request for the origin, and only the metrics port takes a purge. */
    private static final Set<String> NEVER_PASSED = Set.of("CONNECT", "TRACE", "PURGE");

    private static final Pattern HOST = Pattern.compile("[\\w.~%!$&'()*+;=:\\[\\]-]*");

    void route(ResponseWriter writer, HttpRequest request, Optional<BodyReader> body) {
        if (request.decoderResult().isFailure()) {
            refuseInvalid(writer, request.decoderResult().cause());
        } else if (!hasOneHost(request)) {
            writer.refuse(HttpResponseStatus.BAD_REQUEST, "a request needs one valid Host field");
        } else if (!isAllowed(request.method())) {
            writer.refuse(
                    HttpResponseStatus.METHOD_NOT_ALLOWED,
                    NEVER_PASSED.contains(request.method().name())
                            ? "this method is never served here"
                            : "only GET, HEAD and OPTIONS are served");
        } else {
            CacheRequest.of(request, rules)
                    .ifPresentOrElse(
                            cacheRequest -> start(writer, cacheRequest, body),
                            () -> writer.refuse(HttpResponseStatus.BAD_REQUEST, "not a path on the origin"));
        }
    }

    private static void refuseInvalid(ResponseWriter writer, Throwable cause) {
        if (cause instanceof TooLongHttpLineException) {
            writer.refuse(HttpResponseStatus.REQUEST_URI_TOO_LONG, "the URL is too long");
        } else if (cause instanceof TooLongHttpHeaderException) {
            writer.refuse(HttpResponseStatus.REQUEST_HEADER_FIELDS_TOO_LARGE, "the header is too large");
        } else {
            writer.refuse(HttpResponseStatus.BAD_REQUEST, "not a valid request");
        }
    }

    /** RFC 9112 (section 3.2) requires this check, although the proxy makes no use of the field. */
    private static boolean hasOneHost(HttpRequest request) {
        List<String> hosts = request.headers().getAll(HttpHeaderNames.HOST);
        return hosts.isEmpty()
                ? request.protocolVersion().equals(HttpVersion.HTTP_1_0)
                : hosts.size() == 1 && HOST.matcher(hosts.get(0)).matches();
    }

    private boolean isAllowed(HttpMethod method) {
        if (method.equals(HttpMethod.GET) || method.equals(HttpMethod.HEAD)) {
            return true;
        }
        return parts.role() == ListenerRole.CLIENT
                && (method.equals(HttpMethod.OPTIONS) || (passesAllMethods && !NEVER_PASSED.contains(method.name())));
    }

    private void start(ResponseWriter writer, CacheRequest request, Optional<BodyReader> body) {
        if (request.isRead()) {
            new RequestHandler(parts, writer, request).start();
            return;
        }
        if (body.isPresent()) {
            writer.inviteBody();
        }
        parts.forwarder().forward(writer, request, body, Runnable::run);
    }
}
