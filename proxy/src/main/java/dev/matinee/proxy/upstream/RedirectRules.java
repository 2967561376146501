package dev.matinee.proxy.upstream;

import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.ssl.SslContext;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/**
 * Says which of the origin's redirects the proxy follows itself. Any other goes to the client as it is, so an origin
 * cannot send the proxy to a host that the operator has not listed.
 *
 * @param hosts each in lower case, with a port unless that is the scheme's default
 * @param tls for the hosts that are reached by HTTPS. It is empty if no host is listed.
 */
public record RedirectRules(Set<String> hosts, Optional<SslContext> tls) {
    public static final RedirectRules NONE = new RedirectRules(Set.of(), Optional.empty());

    private static final Set<Integer> REDIRECTS = Set.of(301, 302, 303, 307, 308);

    /** A request together with the server that it goes to. */
    record Hop(UpstreamServer server, UpstreamRequest request) {}

    /** Returns where the response leads, if it is a redirect to follow. One from HTTPS to plain HTTP never is. */
    Optional<Hop> follow(Hop from, HttpResponse response) {
        String location = response.headers().get(HttpHeaderNames.LOCATION);
        HttpMethod method = from.request().method();
        if (hosts.isEmpty()
                || location == null
                || !REDIRECTS.contains(response.status().code())
                || !(method.equals(HttpMethod.GET) || method.equals(HttpMethod.HEAD))) {
            return Optional.empty();
        }
        return from.server()
                .resolve(from.request().target(), location)
                .filter(url -> isSecure(url) || from.server().tls().isEmpty())
                .filter(url -> hosts.contains(authorityOf(url))
                        || hosts.contains(url.getHost().toLowerCase(Locale.ROOT) + ":" + portOf(url)))
                .map(url -> hopTo(url, from));
    }

    private Hop hopTo(URI url, Hop from) {
        UpstreamServer server = new UpstreamServer(
                InetSocketAddress.createUnresolved(url.getHost(), portOf(url)),
                tls.filter(context -> isSecure(url)),
                authorityOf(url),
                "",
                from.server().timeout());
        HttpHeaders fields = from.request().fields().copy();
        if (!server.authority().equalsIgnoreCase(from.server().authority())) {
            // The client has given its credentials to the origin alone.
            fields.remove(HttpHeaderNames.AUTHORIZATION).remove(HttpHeaderNames.COOKIE);
        }
        return new Hop(
                server,
                new UpstreamRequest(from.request().method(), UpstreamServer.targetOf(url), fields, Optional.empty()));
    }

    private static boolean isSecure(URI url) {
        return url.getScheme().equalsIgnoreCase("https");
    }

    private static int defaultPortOf(URI url) {
        return isSecure(url) ? 443 : 80;
    }

    private static int portOf(URI url) {
        return url.getPort() < 0 ? defaultPortOf(url) : url.getPort();
    }

    private static String authorityOf(URI url) {
        return url.getHost().toLowerCase(Locale.ROOT) + (portOf(url) == defaultPortOf(url) ? "" : ":" + url.getPort());
    }
}
