package dev.matinee.protocol.directory.lookup;

import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * The lookups that are waiting for another server's reply. Each completes exactly once: either when its caller has the
 * replies that it needs, or at its time-out with the best peer found so far.
 */
final class PendingLookups {
    /** A lookup has not completed in time. */
    record LookupTimeout(long requestId) implements Timer {}

    /** One waiting lookup, with the replies that it has had so far. */
    static final class PendingLookup {
        final Request request;
        final PeerSelector selector;

        /** Under ICP, the indexes of the peers that have not replied yet. */
        final BitSet awaitedPeers = new BitSet();

        private final long startedMicros;
        private final Consumer<Optional<ServerId>> found;

        private PendingLookup(
                Request request, PeerSelector selector, long startedMicros, Consumer<Optional<ServerId>> found) {
            this.request = request;
            this.selector = selector;
            this.startedMicros = startedMicros;
            this.found = found;
        }
    }

    private final Context context;
    private final PeerSelector.Factory selectors;
    private final long timeoutMicros;
    private final Long2ObjectMap<PendingLookup> byRequest = new Long2ObjectOpenHashMap<>();

    PendingLookups(PeerSelector.Factory selectors, long timeoutMicros) {
        this.context = selectors.context();
        this.selectors = selectors;
        this.timeoutMicros = timeoutMicros;
    }

    PendingLookup begin(Request request, long ownBytes, Consumer<Optional<ServerId>> found) {
        PeerSelector selector = selectors.create(request, ownBytes);
        PendingLookup pending = new PendingLookup(request, selector, context.nowMicros(), found);
        byRequest.put(request.id(), pending);
        context.setTimeout(new LookupTimeout(request.id()), timeoutMicros);
        return pending;
    }

    /** Returns the request's lookup, or empty if that has completed, as it has when a reply is late or repeated. */
    Optional<PendingLookup> find(long requestId) {
        return Optional.ofNullable(byRequest.get(requestId));
    }

    /** Records how long the lookup took, and passes the best peer to its callback. */
    void complete(PendingLookup pending) {
        byRequest.remove(pending.request.id());
        context.cancel(new LookupTimeout(pending.request.id()));
        context.countAsOf(
                pending.startedMicros, LookupMetrics.LOOKUP_MICROS, context.nowMicros() - pending.startedMicros);
        context.countAsOf(pending.startedMicros, LookupMetrics.LOOKUPS, 1);
        pending.found.accept(pending.selector.best());
    }

    void completeAll() {
        byRequest.values().stream()
                .sorted(Comparator.comparingLong(pending -> pending.request.id()))
                .toList()
                .forEach(this::complete);
    }

    void onTimer(Timer timer) {
        if (timer instanceof LookupTimeout timeout) {
            context.recovered(LookupRecovery.LOOKUP_TIMED_OUT);
            find(timeout.requestId()).ifPresent(this::complete);
        }
    }
}
