/**
 * The HTTP/1.1 client with which the proxy talks to the origin and to its peers.
 *
 * <p>Read {@link UpstreamClient} first. It sends an {@link UpstreamRequest} to an {@link UpstreamServer} over an
 * {@link UpstreamConnection} from the {@link ConnectionPool}, and follows the redirects that the {@link RedirectRules}
 * allow. The result is an {@link UpstreamResponse}, whose body the caller pulls piece by piece as a {@link BodyReader}.
 * {@link HostResolver} looks names up away from the event loops.
 */
@Internal
@NullMarked
package dev.matinee.proxy.upstream;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
