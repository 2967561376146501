package dev.matinee.proxy.cache;

import dev.matinee.protocol.transfer.Purge;
import dev.matinee.protocol.transfer.PurgePattern;
import dev.matinee.proxy.disk.SliceKey;
import dev.matinee.proxy.http.ByteRange;
import dev.matinee.proxy.http.CacheRequest;
import dev.matinee.proxy.http.ResponseMeta;
import dev.matinee.proxy.upstream.UpstreamServer;
import io.netty.handler.codec.http.HttpHeaderNames;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Maps requests to slice keys, and slice numbers to byte ranges. A response is cut into aligned slices of one size,
 * numbered from zero, of which only the last can be shorter.
 *
 * <p>The keys are stored in slice files and hashed into the ids that peers exchange, so their text is part of the disk
 * format and must be the same on every proxy.
 */
public final class SliceLayout {
    private static final Pattern ESCAPE = Pattern.compile("%(\\p{XDigit}{2})");

    private final long sliceBytes;
    private final String prefix;

    public SliceLayout(UpstreamServer origin, long sliceBytes) {
        this.sliceBytes = sliceBytes;
        this.prefix = sliceBytes
                + (origin.tls().isPresent() ? " https://" : " http://")
                + origin.authority()
                + origin.basePath();
    }

    /**
     * Returns the text that precedes the request target in every key. It names the slice size and the origin, so slices
     * that an earlier run stored for another size or origin are never served.
     */
    public String prefix() {
        return prefix;
    }

    public long sliceBytes() {
        return sliceBytes;
    }

    /** Returns the {@link SliceKey#resource} that all variants and slices of the requested URL have in common. */
    String resourceOf(CacheRequest request) {
        return prefix + request.keyTarget();
    }

    /** Returns whether any of the purges covers a slice. One from another origin or slice size is covered by all. */
    boolean isCovered(SliceKey slice, List<Purge> purges) {
        return !slice.resource().startsWith(prefix)
                || purges.stream()
                        .anyMatch(purge ->
                                covers(purge.pattern(), slice.resource().substring(prefix.length())));
    }

    /** Clients escape characters in different ways, and each spelling of a path is a cache key of its own. */
    private static boolean covers(PurgePattern pattern, String target) {
        return pattern.covers(target)
                || new PurgePattern(unescaped(pattern.path()), pattern.isPrefix()).covers(unescaped(target));
    }

    private static String unescaped(String target) {
        return target.indexOf('%') < 0
                ? target
                : ESCAPE.matcher(target)
                        .replaceAll(escape ->
                                Matcher.quoteReplacement(Character.toString(Integer.parseInt(escape.group(1), 16))));
    }

    /** Returns the key of the slice that has the byte at this position, given the response's Vary field. */
    public SliceKey sliceOf(CacheRequest request, ResponseMeta meta, long position) {
        return new SliceKey(
                resourceOf(request),
                meta.headers().contains(HttpHeaderNames.VARY) ? request.variant(meta.varyNames()) : "",
                numberOf(position));
    }

    /** Returns the number of the slice that has the byte at this position. */
    public long numberOf(long position) {
        return position / sliceBytes;
    }

    /** Returns the bytes that a slice covers if the body does not end within it. */
    ByteRange rangeOf(long number) {
        return new ByteRange(number * sliceBytes, (number + 1) * sliceBytes);
    }

    /** Returns the bytes that a slice covers in a body of this length. */
    ByteRange rangeOf(long number, long bodyLength) {
        return new ByteRange(number * sliceBytes, Math.min((number + 1) * sliceBytes, bodyLength));
    }

    /** Returns whether a range that starts at a slice boundary ends within that slice. */
    public boolean isOneSlice(ByteRange range) {
        return range.bytes() <= sliceBytes;
    }

    /**
     * Returns, in order, the slices of a range that have arrived in full. An empty body has one empty slice.
     *
     * @param anySlice any slice of the same response, from which the keys are derived
     * @param range the bytes that were expected, starting at a slice boundary
     * @param available the position after the last byte that has arrived
     */
    Map<SliceKey, ByteRange> completeSlices(SliceKey anySlice, ByteRange range, long available) {
        Map<SliceKey, ByteRange> complete = new LinkedHashMap<>();
        long from = range.from();
        do {
            long to = Math.min(from + sliceBytes, range.to());
            if (to <= available) {
                complete.put(anySlice.at(numberOf(from)), new ByteRange(from, to));
            }
            from += sliceBytes;
        } while (from < available);
        return complete;
    }
}
