package dev.matinee.proxy.upstream;

import io.netty.handler.ssl.SslContext;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.util.Optional;

/**
 * The origin or a peer, as a destination for requests.
 *
 * @param tls empty for plain HTTP
 * @param authority the value of the Host field
 * @param basePath the path that is put before every request target, without a trailing slash
 * @param timeout how long connecting, or any one wait for data, may take
 */
public record UpstreamServer(
        InetSocketAddress address, Optional<SslContext> tls, String authority, String basePath, Duration timeout) {
    /**
     * Returns the HTTP or HTTPS URL that a field such as Location names in the response to this target, if it is one.
     */
    public Optional<URI> resolve(String target, String reference) {
        try {
            // A query may have characters that a URI may not, and has no bearing on the result.
            String path = basePath + target.replaceFirst("\\?.*", "");
            URI base = new URI((tls.isPresent() ? "https://" : "http://") + authority + path);
            URI url = reference.startsWith("?") ? new URI(base + reference) : base.resolve(new URI(reference));
            return Optional.of(url)
                    .filter(found ->
                            found.getHost() != null && found.getScheme().matches("(?i)https?"));
        } catch (URISyntaxException e) {
            return Optional.empty();
        }
    }

    /** Returns the path and query of a URL. */
    public static String targetOf(URI url) {
        return (url.getRawPath().isEmpty() ? "/" : url.getRawPath())
                + (url.getRawQuery() == null ? "" : "?" + url.getRawQuery());
    }
}
