package dev.matinee.protocol.directory;

import dev.matinee.core.catalog.Video;
import dev.matinee.protocol.directory.lookup.PeerLookup;
import dev.matinee.protocol.directory.purge.PurgeCoordinator;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.SavedItem;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.transfer.TransferContext;
import dev.matinee.protocol.transfer.TransferEvent;
import dev.matinee.protocol.transfer.TransferOrder;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Makes every decision about a proxy's fetches: who joins one, where its bytes come from, where it goes on if that
 * source fails, and when the store may count on its bytes. The host only carries out the {@link TransferOrder}s.
 *
 * <p>The {@link SourceFinder} chooses between a peer and the origin.
 * If transfers are instant, a fetch is done as soon as its source is known, so nobody ever joins one.
 *
 * <p>A peer may read a fetch whose bytes are arriving. So that no fetches can wait for each other in a circle, a fetch
 * that has lost its source takes only a copy that is complete.
 */
final class FetchCoordinator implements SourceFinder.Listener {
    /**
     * A fetch is given up when this many pulls have failed, so that a source which keeps breaking off is not flooded.
     */
    private static final int MAX_PULLS = 6;

    private final DirectoryDeployment deployment;
    private final Context context;
    private final Consumer<TransferOrder> host;
    private final ProxyStore store;
    private final SourceFinder sources;
    private final PeerLender lender;
    private final boolean timed;
    private final FetchTable fetches = new FetchTable();

    FetchCoordinator(
            DirectoryDeployment deployment,
            Context context,
            ProxyStore store,
            PeerLookup lookup,
            PurgeCoordinator purges) {
        this.deployment = deployment;
        this.context = context;
        this.host = deployment.transfers().followsFetches() ? TransferContext.ordersOf(context) : order -> {};
        this.store = store;
        this.sources = new SourceFinder(deployment, context, lookup, fetches, purges, this);
        this.lender = new PeerLender(deployment, context, store, fetches, purges);
        this.timed = deployment.transfers().timed();
    }

    /**
     * Starts to fetch what the request and the store need beyond {@code ownBytes}, which the store has served.
     *
     * @param offered whether the store has been told of the request
     */
    void begin(Request request, long ownBytes, boolean offered) {
        Video video = request.video();
        long toByte = deployment.relays()
                ? video.sizeBytes()
                : Math.max(request.wantedBytes(), store.listedBytes(video.id()));
        ActiveFetch fetch = new ActiveFetch(request, ownBytes, toByte);
        fetch.unofferedRequests = offered ? 0 : 1;
        fetches.add(fetch);
        host.accept(new TransferOrder.Open(fetch.id(), video, ownBytes));
        host.accept(new TransferOrder.Attach(request.id(), fetch.id()));
        sources.seek(fetch);
    }

    /**
     * Returns whether the request is a client's repeat of one that has begun a fetch, and so needs no second answer.
     */
    boolean isRepeat(Request request) {
        return timed && fetches.find(request.id()).isPresent();
    }

    /** Returns the latest open fetch that will bring all that the request wants, if there is one. */
    Optional<ActiveFetch> joinableBy(Request request) {
        ActiveFetch latest = null;
        for (ActiveFetch fetch : timed ? fetches.usableOf(request.video().id()) : List.<ActiveFetch>of()) {
            latest = fetch.covers(request) ? fetch : latest;
        }
        return Optional.ofNullable(latest);
    }

    /**
     * Answers a request from a fetch that is under way, which makes it a delayed hit.
     *
     * @param offered false if the store has yet to be told of the request
     */
    void join(Request request, ActiveFetch fetch, boolean offered) {
        fetch.unofferedRequests += offered ? 0 : 1;
        if (fetch.stage == ActiveFetch.Stage.ARRIVING) {
            offerWaitingRequests(fetch);
        }
        host.accept(new TransferOrder.Attach(request.id(), fetch.id()));
        context.reply(new Reply.Answer(request.id(), DirectoryOutcome.hitFor(request), request.wantedBytes()));
    }

    void onMessage(ServerId from, FetchMessage message) {
        if (message instanceof FetchMessage.Question question) {
            lender.onFetch(from, question);
        } else if (message instanceof FetchMessage.FetchReply reply) {
            sources.onReply(from, reply);
        } else if (message instanceof FetchMessage.OriginClaim claim) {
            sources.onClaim(from, claim);
        } else if (message instanceof FetchMessage.OriginClaimReply reply) {
            sources.onClaimReply(reply);
        }
    }

    SourceFinder sources() {
        return sources;
    }

    PeerLender lender() {
        return lender;
    }

    @Override
    public void onClaimLost(ActiveFetch fetch) {
        lender.replyToWaitingPeers(fetch);
    }

    @Override
    public void onSource(ActiveFetch fetch, @Nullable ServerId peer, long peerBytes) {
        if (peerBytes > fetch.ownBytes) {
            pull(fetch, peer, peerBytes >= fetch.bytesToAskFor(timed) ? fetch.toByte : peerBytes);
        } else {
            pull(fetch, null, fetch.toByte);
        }
        // The answer names the first source, so it is worked out before an instant fetch goes on to a second.
        Optional<Reply.Answer> answer = deployment.relays() ? Optional.empty() : takeAnswer(fetch, true);
        if (!timed) {
            onPullDone(fetch);
        }
        answer.ifPresent(context::reply);
    }

    private void pull(ActiveFetch fetch, @Nullable ServerId peer, long toByte) {
        fetch.stage = ActiveFetch.Stage.ASKED;
        fetch.peer = peer;
        fetch.pullToByte = toByte;
        host.accept(new TransferOrder.Pull(fetch.id(), ++fetch.attempt, peer, toByte));
    }

    /** Returns the answer to the request that began the fetch, unless that has been taken before. */
    private Optional<Reply.Answer> takeAnswer(ActiveFetch fetch, boolean kept) {
        if (fetch.answered) {
            return Optional.empty();
        }
        fetch.answered = true;
        DirectoryOutcome outcome = fetch.outcome(kept);
        if (outcome == DirectoryOutcome.SHARED_HIT) {
            context.count(DirectoryDeployment.OWN_PART_BYTES, fetch.ownBytes);
        }
        return Optional.of(new Reply.Answer(fetch.id(), outcome, fetch.cachedBytes()));
    }

    /** Handles a report about a pull, unless a later pull has replaced that one. */
    void onPullEvent(TransferEvent.OfPull event) {
        ActiveFetch fetch = fetches.find(event.fetchId()).orElse(null);
        if (fetch == null || fetch.attempt != event.attempt() || fetch.stage == ActiveFetch.Stage.SEEKING) {
            return;
        }
        if (event instanceof TransferEvent.Begun begun) {
            onPullBegun(fetch, begun.video());
        } else if (event instanceof TransferEvent.Failed failed) {
            onPullFailed(fetch, failed.progressed());
        } else {
            onPullDone(fetch);
        }
    }

    private void onPullBegun(ActiveFetch fetch, Video described) {
        fetch.stage = ActiveFetch.Stage.ARRIVING;
        if (!described.equals(fetch.video)) {
            // The store may know nothing of a video that has turned out to have another id.
            fetch.unofferedRequests = Math.max(fetch.unofferedRequests, described.id() == fetch.video.id() ? 0 : 1);
            fetch.video = described;
            fetch.toByte = described.sizeBytes();
            fetch.pullToByte = described.sizeBytes();
        }
        offerWaitingRequests(fetch);
        takeAnswer(fetch, store.listedBytes(described.id()) > 0).ifPresent(context::reply);
        lender.replyToWaitingPeers(fetch);
    }

    private void offerWaitingRequests(ActiveFetch fetch) {
        for (; fetch.unofferedRequests > 0; fetch.unofferedRequests--) {
            store.offer(fetch.video, fetch.video.sizeBytes());
        }
    }

    private void onPullDone(ActiveFetch fetch) {
        if (fetch.pullToByte < fetch.toByte) {
            pull(fetch, null, fetch.toByte);
            if (timed) {
                return;
            }
        }
        if (!fetch.purged) {
            store.markArrived(fetch.video, fetch.toByte);
        }
        close(fetch);
    }

    /** An origin that has sent nothing is not asked again, since the fetch would otherwise never end. */
    private void onPullFailed(ActiveFetch fetch, boolean progressed) {
        if ((fetch.peer == null && !progressed) || fetch.attempt >= MAX_PULLS) {
            context.recovered(FetchRecovery.FETCH_ABANDONED);
            close(fetch);
            return;
        }
        context.recovered(FetchRecovery.SOURCE_REPLACED);
        if (fetch.peer != null) {
            fetch.failedPeers.add(fetch.peer);
        }
        sources.seek(fetch);
    }

    void withdraw(long fetchId) {
        context.cancel(new SourceFinder.FetchTimeout(fetchId));
        fetches.find(fetchId).ifPresent(this::close);
    }

    private void close(ActiveFetch fetch) {
        fetches.remove(fetch);
        host.accept(new TransferOrder.Close(fetch.id()));
        takeAnswer(fetch, false).ifPresent(context::reply);
        lender.replyToWaitingPeers(fetch);
    }

    /** Keeps the bytes of the video's open fetches from the store, from peers and from later requests. */
    void markPurged(long video) {
        fetches.ofVideo(video).forEach(fetch -> fetch.purged = true);
    }

    boolean isFetching(long video) {
        return !fetches.ofVideo(video).isEmpty();
    }

    Collection<ActiveFetch> open() {
        return fetches.all();
    }

    /** Returns the open fetches. No lookup may be pending, so that each is waiting for a peer or for its host. */
    List<SavedItem> save() {
        return fetches.all().stream().<SavedItem>map(ActiveFetch::save).toList();
    }

    void restore(ActiveFetch.SavedFetch saved) {
        ActiveFetch fetch = new ActiveFetch(saved);
        fetches.add(fetch);
        if (fetch.stage == ActiveFetch.Stage.SEEKING) {
            context.setTimeout(
                    new SourceFinder.FetchTimeout(fetch.id()),
                    deployment.network().timeoutMicros());
        }
    }
}
