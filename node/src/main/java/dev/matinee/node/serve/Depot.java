package dev.matinee.node.serve;

import dev.matinee.node.ProxyHost;
import dev.matinee.node.disk.DiskCache;
import dev.matinee.node.disk.Slice;
import dev.matinee.node.http.Ask;
import dev.matinee.node.http.ByteRange;
import dev.matinee.node.http.Head;
import dev.matinee.node.upstream.Connections;
import dev.matinee.node.upstream.Site;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.ssl.SslContext;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;

/** What all exchanges of one proxy share: its disk, its state machine, and the fetches that are under way. */
final class Depot {
    private final ServeSettings settings;
    private final DiskCache disk;
    private final ProxyHost proxy;
    private final Optional<SslContext> peerTls;
    private final long spoolLimit;
    private final String prefix;
    private final Connections connections = new Connections();
    private final Counts counts = new Counts();
    private final Map<Slice, Flight> flights = new ConcurrentHashMap<>();
    /** Those that bring a whole response and so any slice of it, by its first slice. */
    private final Map<Slice, Flight> wholes = new ConcurrentHashMap<>();

    private final AtomicLong spooledBytes = new AtomicLong();
    private volatile boolean stopping;

    /** The limit is on the files of responses that come whole, before they are cut into slices. */
    Depot(ServeSettings settings, DiskCache disk, ProxyHost proxy, Optional<SslContext> peerTls, long spoolLimit) {
        this.settings = settings;
        this.disk = disk;
        this.proxy = proxy;
        this.peerTls = peerTls;
        this.spoolLimit = spoolLimit;
        this.prefix = settings.prefix();
    }

    /** The slice with this byte, of the variant that the request selects as far as we know. */
    Slice sliceOf(Ask ask, long position) {
        String resource = prefix + ask.target();
        List<String> varies = disk.variesOf(resource);
        return new Slice(resource, varies.isEmpty() ? "" : ask.variant(varies), position / settings.sliceBytes());
    }

    /** The same, once the response is known. */
    Slice sliceOf(Ask ask, Head head, long position) {
        return new Slice(
                prefix + ask.target(),
                head.headers().contains(HttpHeaderNames.VARY) ? ask.variant(head.varies()) : "",
                position / settings.sliceBytes());
    }

    boolean holdsAll(Ask ask, Head head, ByteRange bytes) {
        Slice first = sliceOf(ask, head, bytes.from());
        return bytes.bytes() == 0
                || LongStream.rangeClosed(first.number(), (bytes.to() - 1) / settings.sliceBytes())
                        .allMatch(number -> disk.holds(first.at(number), head));
    }

    /**
     * Looks on the disk, then among the fetches under way, and then fetches.
     *
     * @param counted whether the store hears of it. Serving a peer teaches it nothing.
     */
    CompletableFuture<Found> get(Wish wish, long askedNanos, boolean counted) {
        if (wish.head().isEmpty()) {
            return fetch(wish, askedNanos, counted);
        }
        Head head = wish.head().get();
        long id = wish.slice().id();
        return disk.open(id, wish.slice(), head)
                .thenComposeAsync(
                        file -> {
                            if (file.isEmpty()) {
                                return fetch(wish, askedNanos, counted);
                            }
                            ByteRange range = rangeOf(wish.slice(), head);
                            if (counted) {
                                proxy.use(id, DiskCache.sizeOf(range.bytes()));
                            }
                            return CompletableFuture.completedFuture(
                                    new Found.Bytes(new StoredSlice(head, range, file.get()), false));
                        },
                        Futures.on(wish.loop()));
    }

    private ByteRange rangeOf(Slice slice, Head head) {
        ByteRange full = settings.rangeOf(slice.number());
        return new ByteRange(full.from(), Math.min(full.to(), head.length()));
    }

    private CompletableFuture<Found> fetch(Wish wish, long askedNanos, boolean counted) {
        Flight own = new Flight(this, wish, flight -> {
            flights.remove(wish.slice(), flight);
            wholes.remove(wish.slice().at(0), flight);
        });
        if (wish.reach() == Wish.Reach.ORIGIN_ALONE) {
            return own.start();
        }
        boolean mayFetch = wish.reach() != Wish.Reach.CACHE;
        Optional<CompletableFuture<Found>> joined = Optional.ofNullable(
                        wholes.get(wish.slice().at(0)))
                .filter(whole -> mayFetch && whole.brings(wish))
                .flatMap(whole -> whole.join(wish, askedNanos))
                .or(() -> Optional.ofNullable(
                                mayFetch ? flights.putIfAbsent(wish.slice(), own) : flights.get(wish.slice()))
                        .flatMap(other -> other.join(wish, askedNanos)));
        if (joined.isPresent()) {
            return joined.get().thenApply(found -> counted ? count(wish, found) : found);
        }
        // It may have landed since we last looked.
        Optional<Head> landed = disk.headOf(wish.slice())
                .filter(head -> wish.head()
                                .map(head::hasSameBytesAs)
                                .orElseGet(
                                        () -> head.isValidated() && wish.ask().accepts(head))
                        && disk.holds(wish.slice(), head));
        if (landed.isPresent()) {
            return own.settle(new Found.Confirmed(landed.get(), false));
        }
        return mayFetch ? own.start() : CompletableFuture.completedFuture(new Found.Absent());
    }

    private Found count(Wish wish, Found found) {
        if (found instanceof Found.Bytes bytes && bytes.source().range().bytes() <= settings.sliceBytes()) {
            ByteRange range = bytes.source().range();
            use(sliceOf(wish.ask(), bytes.source().head(), range.from()), range);
        }
        return found;
    }

    void use(Slice slice, ByteRange range) {
        proxy.use(slice.id(), DiskCache.sizeOf(range.bytes()));
    }

    void listWhole(Slice slice, Flight flight) {
        wholes.put(slice.at(0), flight);
    }

    boolean couldSpool(long bytes) {
        return bytes <= spoolLimit;
    }

    /** A negative amount gives room back. */
    boolean reserveSpool(long bytes) {
        boolean fits = spooledBytes.addAndGet(bytes) <= spoolLimit || bytes <= 0;
        if (!fits) {
            spooledBytes.addAndGet(-bytes);
        }
        return fits;
    }

    /** No response is kept open for a next request any more. */
    void stop() {
        stopping = true;
        wholes.values().forEach(Flight::desertIfUnread);
    }

    boolean isStopping() {
        return stopping;
    }

    boolean isIdle() {
        return flights.isEmpty();
    }

    Site peerAt(InetSocketAddress address) {
        return new Site(address, peerTls, "peer", "", settings.peerTimeout());
    }

    ServeSettings settings() {
        return settings;
    }

    DiskCache disk() {
        return disk;
    }

    ProxyHost proxy() {
        return proxy;
    }

    Connections connections() {
        return connections;
    }

    Counts counts() {
        return counts;
    }
}
