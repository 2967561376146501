package dev.matinee.proxy.cache;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.catalog.Video;
import dev.matinee.proxy.disk.SliceKey;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/**
 * Follows the state machine's redirects on behalf of clients, which cannot reach the peers themselves. It does what a
 * simulated client does: it asks the slice's owner, asks the state machine for another if that one refuses the
 * connection, and goes to the origin if the owner cannot serve it. Nothing that it fetches is kept. Clients that want a
 * slice at the same time share one transfer.
 */
final class RedirectFollower {
    private final FetchFactory fetchFactory;
    private final Map<SliceKey, RedirectedFetch> underWay = new ConcurrentHashMap<>();

    RedirectFollower(FetchFactory fetchFactory) {
        this.fetchFactory = fetchFactory;
    }

    /**
     * Gets the slice from the owner at this address, or from the origin if the owner is down or must be avoided.
     *
     * @param askAgain gives the result if the owner's process turns out to have ended
     */
    CompletableFuture<LookupResult> follow(
            SliceRequest request,
            long askedNanos,
            Optional<InetSocketAddress> owner,
            Supplier<CompletableFuture<LookupResult>> askAgain) {
        RedirectedFetch shared =
                request.scope() == SliceRequest.FetchScope.ORIGIN_ALONE ? null : underWay.get(request.slice());
        Optional<CompletableFuture<LookupResult>> joined =
                Optional.ofNullable(shared).flatMap(other -> other.fetch.join(request, askedNanos));
        RedirectedFetch used = joined.isPresent() ? requireNonNull(shared) : new RedirectedFetch(request);
        return joined.orElseGet(() -> used.start(owner.filter(address -> request.mayAskPeers())))
                .exceptionallyCompose(
                        failure -> used.hasAskedOrigin ? CompletableFuture.failedFuture(failure) : askAgain.get());
    }

    private final class RedirectedFetch implements FetchListener {
        private final SliceKey slice;
        private final CollapsedFetch fetch;
        private volatile boolean hasAskedOrigin;

        RedirectedFetch(SliceRequest request) {
            this.slice = request.slice();
            this.fetch = fetchFactory.create(request, this);
        }

        CompletableFuture<LookupResult> start(Optional<InetSocketAddress> owner) {
            CompletableFuture<LookupResult> result = fetch.result();
            underWay.put(slice, this);
            pull(owner);
            return result;
        }

        private void pull(Optional<InetSocketAddress> peer) {
            hasAskedOrigin = peer.isEmpty();
            fetch.pull(peer);
        }

        @Override
        public void onBegun(Video video) {}

        @Override
        public void onDone() {
            underWay.remove(slice, this);
        }

        @Override
        public void onFailed(boolean progressed) {
            if (hasAskedOrigin || fetch.wasRefusedAtOnce()) {
                underWay.remove(slice, this);
                fetch.giveUp();
            } else {
                pull(Optional.empty());
            }
        }

        @Override
        public void onWithdrawn() {
            underWay.remove(slice, this);
        }
    }
}
