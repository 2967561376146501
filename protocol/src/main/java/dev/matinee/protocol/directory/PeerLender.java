package dev.matinee.protocol.directory;

import dev.matinee.core.catalog.Video;
import dev.matinee.protocol.directory.purge.PurgeCoordinator;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.ServerId;
import java.util.Optional;

/**
 * Answers the peers that ask a proxy for a video. The proxy serves from its own store or its own fetches, or declines.
 *
 * <p>A peer that waits for this proxy's claim gets its reply when the origin has answered. It is kept waiting only by a
 * fetch that does not itself wait for a peer, so no fetches can wait for each other in a circle.
 */
final class PeerLender {
    private final Context context;
    private final ProxyStore store;
    private final FetchTable fetches;
    private final PurgeCoordinator purges;
    private final boolean timed;

    PeerLender(
            DirectoryDeployment deployment,
            Context context,
            ProxyStore store,
            FetchTable fetches,
            PurgeCoordinator purges) {
        this.context = context;
        this.store = store;
        this.fetches = fetches;
        this.purges = purges;
        this.timed = deployment.transfers().timed();
    }

    void onFetch(ServerId peer, FetchMessage.Question question) {
        Optional<ActiveFetch> awaited = question.need() == FetchMessage.Need.CLAIMED
                ? fetches.usableOf(question.video().id()).stream()
                        .filter(ActiveFetch::awaitsOrigin)
                        .findFirst()
                : Optional.empty();
        if (awaited.isPresent() && lendableBytes(question.video().id()) == 0) {
            awaited.get().waitingPeers.add(new ActiveFetch.WaitingPeer(peer, question));
        } else {
            reply(peer, question);
        }
    }

    /** Replies to the peers that have waited for this fetch, now that it has had an answer or will get none. */
    void replyToWaitingPeers(ActiveFetch fetch) {
        fetch.waitingPeers.forEach(waiting -> reply(waiting.peer(), waiting.question()));
        fetch.waitingPeers.clear();
    }

    private void reply(ServerId peer, FetchMessage.Question question) {
        long servedBytes = purges.hasCarriedOut(question.purgeMark()) ? bytesFor(question) : 0;
        context.send(peer, new FetchMessage.FetchReply(question.requestId(), servedBytes));
    }

    private long bytesFor(FetchMessage.Question question) {
        long video = question.video().id();
        if (question.need() == FetchMessage.Need.CLAIMED && lendableBytes(video) == 0) {
            // The bytes of a fetch can be read as they arrive, even if the store has not admitted the video.
            boolean isArriving =
                    fetches.usableOf(video).stream().anyMatch(fetch -> fetch.stage == ActiveFetch.Stage.ARRIVING);
            return isArriving ? question.wantedBytes() : 0;
        }
        long availableBytes =
                question.need() == FetchMessage.Need.COMPLETE ? completeBytes(video) : lendableBytes(video);
        return serve(question.video(), question.wantedBytes(), availableBytes);
    }

    /**
     * Serves a peer or its client, and returns the bytes served. A failure is counted as a stale entry if the video is
     * not available here, and as turned away if it is but the store refuses the request.
     */
    long serve(Video video, long wantedBytes, long availableBytes) {
        long servedBytes = store.lend(video, wantedBytes, availableBytes);
        if (servedBytes == 0) {
            boolean isHere = availableBytes > 0 && store.listedBytes(video.id()) > 0;
            context.count(isHere ? DirectoryDeployment.TURNED_AWAY : FetchRecovery.STALE_ENTRY.counter());
        } else {
            store.recordPeerUse(video.id());
        }
        return servedBytes;
    }

    /** Returns how many bytes of the video are here in full, and so can be given to anybody at once. */
    long completeBytes(long video) {
        // With instant transfers the store keeps no record of arrivals, and an open fetch is the only sign of a gap.
        return timed || fetches.ofVideo(video).isEmpty() ? store.arrivedBytes(video) : 0;
    }

    /**
     * Returns how many bytes of the video a peer can get here, now or as they arrive. A fetch whose source has not
     * answered does not count. Otherwise two proxies that both lack the bytes could each fetch them from the other.
     */
    long lendableBytes(long video) {
        long bytes = completeBytes(video);
        for (ActiveFetch fetch : fetches.usableOf(video)) {
            if (fetch.stage == ActiveFetch.Stage.ARRIVING) {
                bytes = Math.max(bytes, store.listedBytesOfFirst(fetch.video, fetch.toByte));
            }
        }
        return bytes;
    }
}
