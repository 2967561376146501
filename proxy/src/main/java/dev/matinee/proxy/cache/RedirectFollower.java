package dev.matinee.proxy.cache;

import dev.matinee.core.catalog.Video;
import dev.matinee.proxy.disk.SliceKey;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Follows the state machine's redirects on behalf of clients, which cannot reach the peers themselves. It does what a
 * simulated client does: it asks the slice's owner, and goes to the origin if the owner cannot serve it. Nothing that
 * it fetches is kept. Clients that want a slice at the same time share one transfer.
 */
final class RedirectFollower {
    private final FetchFactory fetchFactory;
    private final Map<SliceKey, RedirectedFetch> underWay = new ConcurrentHashMap<>();

    RedirectFollower(FetchFactory fetchFactory) {
        this.fetchFactory = fetchFactory;
    }

    /** Gets the slice from the owner at this address, or from the origin if the owner is down or must be avoided. */
    CompletableFuture<LookupResult> follow(SliceRequest request, long askedNanos, Optional<InetSocketAddress> owner) {
        return Optional.ofNullable(underWay.get(request.slice()))
                .filter(other -> request.scope() != SliceRequest.FetchScope.ORIGIN_ALONE)
                .flatMap(other -> other.fetch.join(request, askedNanos))
                .orElseGet(() -> new RedirectedFetch(request).start(owner.filter(address -> request.mayAskPeers())));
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
            if (hasAskedOrigin) {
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
