package dev.matinee.node.serve;

import dev.matinee.node.disk.Part;
import dev.matinee.node.disk.Slice;
import dev.matinee.node.http.ByteRange;
import dev.matinee.node.http.Head;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One fetch and everyone who waits for it or reads from it. It ends by offering what came to the disk. */
final class Flight {
    private static final Logger LOG = LoggerFactory.getLogger(Flight.class);

    /** How long a whole response is kept open for a player's next range, which would otherwise start it again. */
    private static final Executor LINGER = CompletableFuture.delayedExecutor(2, TimeUnit.SECONDS);

    private final Depot depot;
    private final Wish wish;
    private final Runnable unlist;
    private final long startedNanos = System.nanoTime();
    private final CompletableFuture<Found> found = new CompletableFuture<>();

    private final AtomicInteger departures = new AtomicInteger();
    private @Nullable Filling filling;
    private Optional<Part> part = Optional.empty();
    private Slice slice;
    private int readers = 1;

    private boolean deserted;
    private boolean stored;
    private long spooledBytes;

    /** The one who wished is its first reader. */
    Flight(Depot depot, Wish wish, Consumer<Flight> unlist) {
        this.depot = depot;
        this.wish = wish;
        this.slice = wish.slice();
        this.unlist = () -> unlist.accept(this);
    }

    CompletableFuture<Found> start() {
        Futures.then(new Fetch(depot, wish).start(), Runnable::run, this::onResult, failure -> {
            unlist.run();
            found.completeExceptionally(failure);
        });
        return found.thenApply(it ->
                it instanceof Found.Bytes bytes ? new Found.Bytes(new Share(bytes.source(), this::leave), false) : it);
    }

    /** Ends it without a fetch. */
    CompletableFuture<Found> settle(Found result) {
        unlist.run();
        found.complete(result);
        return found;
    }

    private void onResult(Fetch.Result result) {
        if (result instanceof Fetch.Arriving arriving) {
            receive(arriving);
        } else if (result instanceof Fetch.Settled settled) {
            if (settled.found() instanceof Found.Confirmed confirmed) {
                depot.disk().learn(slice, confirmed.head());
            } else if (settled.found() instanceof Found.Beyond) {
                // If we took the file to be long enough, it has shrunk.
                expireKnown(known -> known.length()
                        > depot.settings().rangeOf(slice.number()).from());
            }
            unlist.run();
            found.complete(settled.found());
        }
    }

    private void expireKnown(Predicate<Head> outdated) {
        depot.disk()
                .headOf(wish.slice())
                .filter(outdated)
                .ifPresent(known -> depot.disk().learn(wish.slice(), known.expired()));
    }

    private void receive(Fetch.Arriving arriving) {
        Head head = arriving.head();
        Filling incoming = new Filling(
                arriving.kind(),
                arriving.upstream(),
                head,
                arriving.range(),
                depot.settings().sliceBytes());
        synchronized (this) {
            filling = incoming;
            slice = new Slice(slice.resource(), wish.ask().variant(head.varies()), slice.number());
        }
        if (head.isShareable()) {
            // A peer's copy of the version that is being sent may be of any age.
            if (arriving.kind() == Source.Kind.ORIGIN || wish.head().isEmpty()) {
                depot.disk().learn(slice, head);
            }
            part = newPart();
            if (isOneSlice(incoming)) {
                depot.use(slice.at(incoming.range().from() / depot.settings().sliceBytes()), incoming.range());
            } else {
                depot.listWhole(wish.slice(), this);
            }
        } else if (head.status() < 500) {
            // What we hold is no longer what the origin has.
            expireKnown(known -> true);
        }
        boolean bounded = isOneSlice(incoming);
        Futures.then(
                incoming.writeTo(part, bytes -> bounded || spool(bytes)),
                Runnable::run,
                unused -> store(incoming, bounded),
                failure -> finish());
        found.complete(new Found.Bytes(incoming, false));
    }

    private boolean isOneSlice(Filling incoming) {
        return incoming.range().bytes() <= depot.settings().sliceBytes();
    }

    private boolean spool(long bytes) {
        boolean allowed = depot.reserveSpool(bytes);
        spooledBytes += allowed ? bytes : 0;
        return allowed;
    }

    private Optional<Part> newPart() {
        try {
            return Optional.of(depot.disk().newPart());
        } catch (IOException diskFull) {
            return Optional.empty();
        }
    }

    /** Stays listed until the slices are on disk, so that no request falls between the two. */
    private void store(Filling incoming, boolean wasOffered) {
        ByteRange range = incoming.range();
        if (incoming.available() < range.to()) {
            unlist.run();
        }
        Map<Slice, ByteRange> complete =
                part.isEmpty() || incoming.head().length() == Head.UNKNOWN ? Map.of() : slicesIn(incoming);
        if (!wasOffered) {
            complete.forEach(depot::use);
        }
        CompletableFuture<Void> committed = depot.proxy()
                .ask(proxy -> true)
                .thenCompose(decided -> CompletableFuture.allOf(complete.entrySet().stream()
                        .map(each -> depot.disk()
                                .commit(
                                        each.getKey(),
                                        incoming.head(),
                                        part.orElseThrow(),
                                        inFile(each.getValue(), range),
                                        each.getValue().equals(range)))
                        .toArray(CompletableFuture<?>[]::new)));
        Futures.then(committed, Runnable::run, unused -> finish(), failure -> finish());
    }

    private static ByteRange inFile(ByteRange slice, ByteRange all) {
        return new ByteRange(slice.from() - all.from(), slice.to() - all.from());
    }

    private Map<Slice, ByteRange> slicesIn(Filling incoming) {
        Map<Slice, ByteRange> complete = new LinkedHashMap<>();
        long sliceBytes = depot.settings().sliceBytes();
        long from = incoming.range().from();
        do {
            long to = Math.min(from + sliceBytes, incoming.range().to());
            if (to <= incoming.available()) {
                complete.put(slice.at(from / sliceBytes), new ByteRange(from, to));
            }
            from += sliceBytes;
        } while (from < incoming.available());
        return complete;
    }

    private synchronized void finish() {
        unlist.run();
        stored = true;
        closeIfDone();
    }

    /** Whether what is arriving is of the version that the other needs, or fresh enough if none is settled. */
    synchronized boolean brings(Wish other) {
        if (filling == null) {
            return false;
        }
        Head head = filling.head();
        return other.head()
                .map(head::hasSameBytesAs)
                .orElseGet(() -> other.ask().accepts(head));
    }

    /** Empty if it is too late to join. */
    Optional<CompletableFuture<Found>> join(Wish other, long askedNanos) {
        synchronized (this) {
            // A peer that waited for our fetch from itself would wait for ever.
            boolean couldCircle = other.reach() == Wish.Reach.CACHE && !found.isDone();
            boolean ending = readers == 0 && (stored || filling == null || (deserted && !isOneSlice(filling)));
            if (couldCircle || ending) {
                return Optional.empty();
            }
            readers++;
        }
        // Outside the lock, as this may take the filling's, whose holder may be waiting for ours.
        return Optional.of(found.thenApply(it -> shareWith(other, askedNanos, it)));
    }

    /**
     * What the origin was asked for after a client's own request is as good as new to it, even if it is never fresh.
     */
    private boolean isCurrentFor(Wish other, long askedNanos, Head head, boolean fromOrigin) {
        return other.head().isPresent() || other.ask().accepts(head) || (fromOrigin && startedNanos - askedNanos > 0);
    }

    private Found shareWith(Wish other, long askedNanos, Found result) {
        if (!(result instanceof Found.Bytes bytes)) {
            return result instanceof Found.Confirmed confirmed
                            && !isCurrentFor(other, askedNanos, confirmed.head(), confirmed.byOrigin())
                    ? new Found.Unsuitable()
                    : result;
        }
        Head head = bytes.source().head();
        // Past the spool only one reader could go on, and without a validator the others could not resume.
        boolean shareable = head.isShareable() && (head.isValidated() || depot.couldSpool(head.length()));
        if (shareable
                && other.ask().variant(head.varies()).equals(slice.variant())
                && isCurrentFor(other, askedNanos, head, bytes.source().kind() == Source.Kind.ORIGIN)) {
            return new Found.Bytes(new Share(bytes.source(), this::leave), true);
        }
        leave();
        return shareable ? new Found.Unsuitable() : new Found.Personal();
    }

    private void leave() {
        int departure;
        boolean lingers;
        synchronized (this) {
            departure = departures.incrementAndGet();
            readers--;

            lingers = readers == 0 && filling != null && !filling.isOver() && !isOneSlice(filling);
            closeIfDone();
        }
        if (lingers && !depot.isStopping()) {
            LINGER.execute(() -> desertAfter(departure));
        } else {
            desertIfUnread();
        }
    }

    private void desertAfter(int departure) {
        if (departures.get() == departure) {
            desertIfUnread();
        }
    }

    void desertIfUnread() {
        Filling unread;
        synchronized (this) {
            unread = readers == 0 ? filling : null;
            deserted |= unread != null;
        }
        if (unread != null) {
            unread.release();
        }
    }

    private void closeIfDone() {
        if (stored && readers == 0) {
            depot.reserveSpool(-spooledBytes);
            try {
                if (part.isPresent()) {
                    part.get().close();
                }
            } catch (IOException e) {
                LOG.warn("Could not delete an unfinished slice: {}", e.toString());
            }
        }
    }
}
