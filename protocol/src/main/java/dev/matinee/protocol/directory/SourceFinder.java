package dev.matinee.protocol.directory;

import dev.matinee.protocol.directory.lookup.PeerLookup;
import dev.matinee.protocol.directory.purge.PurgeCoordinator;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Finds the source of each of a proxy's fetches. It asks the peer that the lookup names. If there is none, or that peer
 * declines, the source is the origin, unless the {@link ClaimArbiter} names a peer that is already asking the origin.
 * Each question is sent once, and one that is not answered in time leads to the origin.
 */
final class SourceFinder {
    /** A peer has not answered a fetch or a claim in time. */
    record FetchTimeout(long requestId) implements Timer {}

    /** Hears where a fetch is to get its bytes. */
    interface Listener {
        /**
         * The peer has agreed to send this many bytes. With no peer, or none beyond the proxy's own, the origin is
         * meant.
         */
        void onSource(ActiveFetch fetch, @Nullable ServerId peer, long peerBytes);

        /** The fetch now waits for another proxy's claim, so no peer may wait for this fetch any longer. */
        void onClaimLost(ActiveFetch fetch);
    }

    /** After this many peers have failed a fetch, it takes the rest from the origin. */
    private static final int MAX_FAILED_PEERS = 2;

    private final DirectoryDeployment deployment;
    private final Context context;
    private final PeerLookup lookup;
    private final FetchTable fetches;
    private final PurgeCoordinator purges;
    private final Listener listener;
    private final ClaimArbiter arbiter;

    SourceFinder(
            DirectoryDeployment deployment,
            Context context,
            PeerLookup lookup,
            FetchTable fetches,
            PurgeCoordinator purges,
            Listener listener) {
        this.deployment = deployment;
        this.context = context;
        this.lookup = lookup;
        this.fetches = fetches;
        this.purges = purges;
        this.listener = listener;
        this.arbiter = new ClaimArbiter(deployment, context);
    }

    void seek(ActiveFetch fetch) {
        fetch.stage = ActiveFetch.Stage.SEEKING;
        if (fetch.failedPeers.size() >= MAX_FAILED_PEERS) {
            listener.onSource(fetch, null, 0);
            return;
        }
        FetchMessage.Need need = fetch.attempt == 0 ? FetchMessage.Need.ARRIVING : FetchMessage.Need.COMPLETE;
        lookup.find(
                fetch.lookupRequest(),
                fetch.ownBytes,
                holder -> holder.ifPresentOrElse(peer -> ask(peer, fetch, need), () -> onNoPeer(fetch.id())));
    }

    private void ask(ServerId peer, ActiveFetch fetch, FetchMessage.Need need) {
        fetch.askedPeer = peer;
        context.send(peer, questionOf(fetch, need));
        long claimMicros = need == FetchMessage.Need.CLAIMED ? ClaimArbiter.CLAIM_MICROS : 0;
        context.setTimeout(
                new FetchTimeout(fetch.id()), claimMicros + deployment.network().timeoutMicros());
    }

    /** Returns the shortest message that says what the fetch needs. */
    private FetchMessage questionOf(ActiveFetch fetch, FetchMessage.Need need) {
        long bytes = fetch.bytesToAskFor(deployment.transfers().timed());
        if (need == FetchMessage.Need.CLAIMED || purges.mark() != PurgeCoordinator.NO_PURGES) {
            return new FetchMessage.FetchIf(fetch.id(), fetch.video, bytes, need, purges.mark());
        }
        return need == FetchMessage.Need.ARRIVING
                ? new FetchMessage.Fetch(fetch.id(), fetch.video, bytes)
                : new FetchMessage.FetchRest(fetch.id(), fetch.video, bytes);
    }

    private Optional<ActiveFetch> seeking(long fetchId) {
        return fetches.find(fetchId).filter(fetch -> fetch.stage == ActiveFetch.Stage.SEEKING);
    }

    private void onNoPeer(long fetchId) {
        seeking(fetchId).ifPresent(fetch -> {
            if (deployment.collapses() && fetch.attempt == 0 && fetch.claim == ActiveFetch.ClaimState.NONE) {
                claim(fetch);
            } else {
                listener.onSource(fetch, null, 0);
            }
        });
    }

    private void claim(ActiveFetch fetch) {
        fetch.claim = ActiveFetch.ClaimState.SENT;
        ServerId decider =
                arbiter.arbiterOf(fetch.video.id(), fetch.lookupRequest().avoid());
        if (decider.equals(context.self())) {
            onClaimDecided(fetch, arbiter.decide(fetch.video.id(), decider));
        } else {
            context.send(decider, new FetchMessage.OriginClaim(fetch.id(), fetch.video.id()));
            context.setTimeout(
                    new FetchTimeout(fetch.id()), deployment.network().timeoutMicros());
        }
    }

    void onClaim(ServerId from, FetchMessage.OriginClaim claim) {
        context.send(from, new FetchMessage.OriginClaimReply(claim.requestId(), arbiter.decide(claim.video(), from)));
    }

    void onClaimReply(FetchMessage.OriginClaimReply reply) {
        seeking(reply.requestId())
                .filter(fetch -> fetch.attempt == 0 && fetch.claim == ActiveFetch.ClaimState.SENT)
                .ifPresent(fetch -> {
                    context.cancel(new FetchTimeout(fetch.id()));
                    onClaimDecided(fetch, reply.claimant());
                });
    }

    private void onClaimDecided(ActiveFetch fetch, ServerId claimant) {
        if (claimant.equals(context.self())
                || !arbiter.isUp(claimant)
                || fetch.lookupRequest().avoid().contains(claimant)) {
            listener.onSource(fetch, null, 0);
        } else {
            fetch.claim = ActiveFetch.ClaimState.LOST;
            listener.onClaimLost(fetch);
            ask(claimant, fetch, FetchMessage.Need.CLAIMED);
        }
    }

    /** Handles a peer's reply. Of a reply and its time-out, whichever comes second has no effect. */
    void onReply(ServerId peer, FetchMessage.FetchReply reply) {
        if (fetches.find(reply.requestId())
                .filter(fetch -> fetch.failedPeers.contains(peer))
                .isPresent()) {
            return;
        }
        context.cancel(new FetchTimeout(reply.requestId()));
        seeking(reply.requestId()).ifPresent(fetch -> {
            if (reply.servedBytes() > fetch.ownBytes) {
                listener.onSource(fetch, peer, reply.servedBytes());
            } else {
                onNoPeer(fetch.id());
            }
        });
    }

    void onTimeout(FetchTimeout timeout) {
        context.recovered(FetchRecovery.FETCH_TIMED_OUT);
        // A peer that has just been silent would probably keep the fetch waiting again, as arbiter or as claimant.
        seeking(timeout.requestId())
                .filter(fetch -> deployment.collapses())
                .ifPresent(fetch -> Optional.ofNullable(fetch.askedPeer).ifPresent(fetch.failedPeers::add));
        onNoPeer(timeout.requestId());
    }

    void onMembership(ServerId server, boolean up) {
        arbiter.onMembership(server, up);
    }
}
