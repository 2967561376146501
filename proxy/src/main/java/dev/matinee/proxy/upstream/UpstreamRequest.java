package dev.matinee.proxy.upstream;

import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import java.util.Optional;

/**
 * A request to the origin or a peer.
 *
 * @param target the path and query, without the server's base path
 * @param body what to send after the header, which must say how it is framed
 */
public record UpstreamRequest(HttpMethod method, String target, HttpHeaders fields, Optional<BodyReader> body) {
    /** Returns whether the request may be sent a second time if the first has had no answer. */
    boolean isRepeatable() {
        return body.isEmpty()
                && (method.equals(HttpMethod.GET)
                        || method.equals(HttpMethod.HEAD)
                        || method.equals(HttpMethod.OPTIONS));
    }
}
