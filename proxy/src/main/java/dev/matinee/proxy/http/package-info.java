/**
 * The rules of HTTP for a shared cache: freshness, validators, ranges and conditional requests, following RFC 9110
 * (HTTP Semantics) and RFC 9111 (HTTP Caching). Nothing here does any I/O.
 *
 * <p>Read {@link ResponsePlan} first. It combines what a client asks for, a {@link CacheRequest}, with what is known
 * about a response, a {@link ResponseMeta}, into the status, header and {@link ByteRange} to send. {@link CacheRules}
 * and its {@link PathRule}s are the operator's choices. The other classes parse header fields and calculate freshness.
 */
@Internal
@NullMarked
package dev.matinee.proxy.http;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
