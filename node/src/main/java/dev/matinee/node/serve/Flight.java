package dev.matinee.node.serve;

import dev.matinee.node.disk.Part;
import dev.matinee.node.disk.Slice;
import dev.matinee.node.http.ByteRange;
import dev.matinee.node.http.Head;
import dev.matinee.node.upstream.Upstream;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One fetch and everyone who waits for it or reads from it. It ends by offering what came to the disk. */
final class Flight {
    private static final Logger LOG = LoggerFactory.getLogger(Flight.class);

    private final Depot depot;
    private final Wish wish;
    private final Runnable unlist;
    private final long startedNanos = System.nanoTime();
    private final CompletableFuture<Found> found = new CompletableFuture<>();

    private @Nullable Filling filling;
    private Optional<Part> part = Optional.empty();
    private Slice slice;
    private int readers = 1;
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
        return found.thenApply(
                it -> it instanceof Found.Bytes bytes ? new Found.Bytes(new Share(bytes.source()), false) : it);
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
            }
            unlist.run();
            found.complete(settled.found());
        }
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
            depot.disk().learn(slice, head);
            part = newPart();
            if (isOneSlice(incoming)) {
                depot.use(slice.at(incoming.range().from() / depot.settings().sliceBytes()), incoming.range());
            }
        } else if (head.status() < 500) {
            // What we hold is no longer what the origin has.
            depot.disk().headOf(wish.slice()).ifPresent(known -> depot.disk().learn(wish.slice(), known.expired()));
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

    /** Empty if it is too late to join. */
    synchronized Optional<CompletableFuture<Found>> join(Wish other, long askedNanos) {
        // A peer that waited for our fetch from itself would wait for ever.
        boolean couldCircle = other.reach() == Wish.Reach.CACHE && !found.isDone();
        boolean ending = readers == 0 && (stored || filling == null || !isOneSlice(filling));
        if (couldCircle || ending) {
            return Optional.empty();
        }
        readers++;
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
        if (head.isShareable()
                && other.ask().variant(head.varies()).equals(slice.variant())
                && isCurrentFor(other, askedNanos, head, bytes.source().kind() == Source.Kind.ORIGIN)) {
            return new Found.Bytes(new Share(bytes.source()), true);
        }
        leave();
        return head.isShareable() ? new Found.Unsuitable() : new Found.Personal();
    }

    private void leave() {
        Filling deserted;
        synchronized (this) {
            deserted = --readers == 0 ? filling : null;
            closeIfDone();
        }
        if (deserted != null) {
            deserted.release();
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

    /** One reader's hold on the filling. */
    private final class Share implements Source {
        private final Source source;

        Share(Source source) {
            this.source = source;
        }

        @Override
        public Kind kind() {
            return source.kind();
        }

        @Override
        public Head head() {
            return source.head();
        }

        @Override
        public ByteRange range() {
            return source.range();
        }

        @Override
        public FileChannel file() {
            return source.file();
        }

        @Override
        public long available() {
            return source.available();
        }

        @Override
        public boolean isOver() {
            return source.isOver();
        }

        @Override
        public CompletableFuture<Void> awaitByte(long position) {
            return source.awaitByte(position);
        }

        @Override
        public Optional<Upstream> takeOver() {
            return source.takeOver();
        }

        @Override
        public void release() {
            leave();
        }
    }
}
