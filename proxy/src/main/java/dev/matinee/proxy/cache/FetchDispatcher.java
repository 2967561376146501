package dev.matinee.proxy.cache;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.catalog.Video;
import dev.matinee.node.host.ProxyActorClient;
import dev.matinee.node.host.ProxyTopology;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.transfer.TransferEvent;
import dev.matinee.protocol.transfer.TransferOrder;
import dev.matinee.proxy.http.ResponseMeta;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Takes each miss to the proxy's state machine, and carries out what that decides: to open a fetch, to attach the
 * request to one that is open, to pull from a peer or the origin, or to redirect the request to the slice's owner. It
 * is to {@code serve} what the transfer engine is to a simulation, and decides nothing itself.
 *
 * <p>Any thread may call {@link #request}. Everything else runs on the thread of the proxy's actor.
 */
public final class FetchDispatcher {
    /** A request that the state machine has neither attached to a fetch nor redirected yet. */
    private record WaitingRequest(
            SliceRequest request,
            long askedNanos,
            boolean isRepeat,
            List<ServerId> deadOwners,
            CompletableFuture<LookupResult> result) {}

    private final ProxyTopology topology;
    private final SliceLayout layout;
    private final ProxyActorClient actor;
    private final FetchFactory fetchFactory;
    private final RedirectFollower redirects;
    private final Map<Long, WaitingRequest> waiting = new ConcurrentHashMap<>();
    private final Map<Long, OpenFetch> open = new HashMap<>();

    public FetchDispatcher(
            ProxyTopology topology, SliceLayout layout, ProxyActorClient actor, FetchFactory fetchFactory) {
        this.topology = topology;
        this.layout = layout;
        this.actor = actor;
        this.fetchFactory = fetchFactory;
        this.redirects = new RedirectFollower(fetchFactory);
    }

    /**
     * Asks the state machine for a slice of which the disk has no copy that suits the request.
     *
     * @param isRepeat whether the same client's request has asked for this slice before
     */
    CompletableFuture<LookupResult> request(SliceRequest request, long askedNanos, boolean isRepeat) {
        return submit(new WaitingRequest(request, askedNanos, isRepeat, List.of(), new CompletableFuture<>()));
    }

    private CompletableFuture<LookupResult> submit(WaitingRequest pending) {
        SliceRequest request = pending.request();
        Video video = SliceVideos.of(request.slice().id(), expectedBytesOf(request));
        // A negative id marks a request that continues an earlier one, which the store must not count again.
        long id = pending.isRepeat() ? -actor.nextRequestId() : actor.nextRequestId();
        boolean redirected = request.scope() == SliceRequest.FetchScope.AS_OWNER;
        // Avoiding the owner would make this proxy the owner. Its redirect leads such a request to the origin instead.
        boolean avoidsPeers = !request.mayAskPeers() && !topology.hasOwners();
        ClientMessage.Request message = new ClientMessage.Request(
                id, video, 0, 0, redirected, avoidsPeers ? topology.otherServers() : pending.deadOwners());
        TransferEvent noCopy =
                new TransferEvent.Unusable(video.id(), request.scope() == SliceRequest.FetchScope.ORIGIN_ALONE);
        waiting.put(id, pending);
        FutureCallbacks.then(
                actor.request(List.of(noCopy), message),
                Runnable::run,
                this::onReply,
                pending.result()::completeExceptionally);
        return pending.result();
    }

    /** Until a response has told the length of the whole body, the slice is taken to be a full one. */
    private long expectedBytesOf(SliceRequest request) {
        return request.pinned()
                .filter(meta -> meta.length() != ResponseMeta.UNKNOWN_LENGTH)
                .map(meta ->
                        layout.rangeOf(request.slice().number(), meta.length()).bytes())
                .orElse(layout.sliceBytes());
    }

    /** An answer needs no action, because an order to attach the request has come before it. */
    private void onReply(Reply reply) {
        if (reply instanceof Reply.Redirect redirect) {
            WaitingRequest pending = requireNonNull(waiting.remove(redirect.requestId()));
            List<ServerId> deadOwners = Stream.concat(pending.deadOwners().stream(), Stream.of(redirect.to()))
                    .toList();
            Supplier<CompletableFuture<LookupResult>> askAgain = () -> submit(new WaitingRequest(
                    pending.request(),
                    pending.askedNanos(),
                    pending.isRepeat(),
                    deadOwners,
                    new CompletableFuture<>()));
            forward(
                    redirects.follow(
                            pending.request(), pending.askedNanos(), actor.sliceAddressOf(redirect.to()), askAgain),
                    pending);
        }
    }

    public void onOrder(TransferOrder order) {
        if (order instanceof TransferOrder.Open opening) {
            onOpen(opening);
        } else if (order instanceof TransferOrder.Attach attach) {
            Optional.ofNullable(waiting.remove(attach.requestId())).ifPresent(pending -> attach(pending, attach));
        } else if (order instanceof TransferOrder.Pull pull && open.containsKey(pull.fetchId())) {
            open.get(pull.fetchId()).pull(pull);
        } else if (order instanceof TransferOrder.Close close && open.containsKey(close.fetchId())) {
            open.remove(close.fetchId()).fetch.giveUp();
        }
    }

    private void onOpen(TransferOrder.Open order) {
        WaitingRequest pending = waiting.get(order.fetchId());
        if (pending == null) {
            // The request was served from the disk, so the bytes are here although the state machine did not think so.
            actor.report(new TransferEvent.Withdrawn(order.fetchId()));
            actor.report(new TransferEvent.Found(order.video()));
        } else {
            open.put(order.fetchId(), new OpenFetch(order.fetchId(), pending.request()));
        }
    }

    /** A request that is attached to a fetch which has just ended starts again, and usually finds the slice on disk. */
    private void attach(WaitingRequest pending, TransferOrder.Attach order) {
        Optional<CompletableFuture<LookupResult>> result = Optional.ofNullable(open.get(order.fetchId()))
                .flatMap(entry -> order.requestId() == order.fetchId()
                        ? Optional.of(entry.fetch.result())
                        : entry.fetch.join(pending.request(), pending.askedNanos()));
        result.ifPresentOrElse(
                future -> forward(future, pending), () -> pending.result().complete(new LookupResult.Unsuitable()));
    }

    private static void forward(CompletableFuture<LookupResult> result, WaitingRequest pending) {
        FutureCallbacks.then(
                result, Runnable::run, pending.result()::complete, pending.result()::completeExceptionally);
    }

    /** A fetch that the state machine has opened, and to which it is told how each pull goes. */
    private final class OpenFetch implements FetchListener {
        private final long id;
        private final CollapsedFetch fetch;
        private volatile int attempt;

        OpenFetch(long id, SliceRequest request) {
            this.id = id;
            this.fetch = fetchFactory.create(request, this);
        }

        void pull(TransferOrder.Pull order) {
            attempt = order.attempt();
            if (order.peer() == null) {
                fetch.pull(Optional.empty());
            } else {
                actor.sliceAddressOf(order.peer())
                        .ifPresentOrElse(peer -> fetch.pull(Optional.of(peer)), () -> onFailed(false));
            }
        }

        @Override
        public void onBegun(Video slice) {
            actor.report(new TransferEvent.Begun(id, attempt, slice));
        }

        @Override
        public void onDone() {
            actor.report(new TransferEvent.Done(id, attempt));
        }

        @Override
        public void onFailed(boolean progressed) {
            actor.report(new TransferEvent.Failed(id, attempt, progressed));
        }

        @Override
        public void onWithdrawn() {
            actor.report(new TransferEvent.Withdrawn(id));
        }
    }
}
