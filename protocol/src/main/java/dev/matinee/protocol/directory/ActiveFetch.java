package dev.matinee.protocol.directory;

import dev.matinee.core.catalog.Video;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.SavedItem;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A proxy's state for one open fetch. {@link FetchCoordinator} reads and updates the fields. */
final class ActiveFetch {
    /** The stages of a fetch. A fetch whose source fails goes back to the first. */
    enum Stage {
        /** The lookup, or the peer that it has named, has not answered yet. */
        SEEKING,
        /** The host has asked a source for the bytes. */
        ASKED,
        /** The bytes are arriving. */
        ARRIVING
    }

    /** How far a fetch has got with its claim at the {@link ClaimArbiter}. */
    enum ClaimState {
        NONE,
        /** The claim is undecided, or has been granted. */
        SENT,
        /** Another proxy came first. */
        LOST
    }

    /** A peer that gets its reply when the origin has answered this fetch. */
    record WaitingPeer(ServerId peer, FetchMessage.Question question) {}

    /** An open fetch of a proxy that moves, with the values of its fields. */
    record SavedFetch(
            Request request,
            long ownBytes,
            long toByte,
            Stage stage,
            int attempt,
            @Nullable ServerId peer,
            long pullToByte,
            List<ServerId> failedPeers,
            int unofferedRequests,
            boolean answered,
            ClaimState claim,
            boolean purged)
            implements SavedItem {}

    /** The request that began the fetch. */
    final Request request;
    /** How many bytes the proxy's own store has served. The fetch brings those that follow. */
    final long ownBytes;

    final List<ServerId> failedPeers = new ArrayList<>(0);
    /** The video as its source has described it, or until then as the request did. */
    Video video;
    /** The position at which the fetch is complete. */
    long toByte;

    Stage stage = Stage.SEEKING;
    /** The number of the latest pull, or zero before the first. */
    int attempt;
    /** The source of the latest pull, or null if that is the origin. */
    @Nullable
    ServerId peer;
    /** The position at which the latest pull ends. It is before {@link #toByte} if the peer has only a part. */
    long pullToByte;
    /** How many requests the store will be told of once the video's size is known. */
    int unofferedRequests;

    boolean answered;

    /** The peer that was last asked for its copy, if any was. */
    @Nullable
    ServerId askedPeer;

    ClaimState claim = ClaimState.NONE;

    /** Whether a purge has covered the video. The fetch goes on for its readers, but nobody else may have its bytes. */
    boolean purged;

    /** They do not move with the proxy, since each goes to the origin after its time-out. */
    final List<WaitingPeer> waitingPeers = new ArrayList<>(0);

    ActiveFetch(Request request, long ownBytes, long toByte) {
        this.request = request;
        this.ownBytes = ownBytes;
        this.video = request.video();
        this.toByte = toByte;
    }

    ActiveFetch(SavedFetch saved) {
        this(saved.request(), saved.ownBytes(), saved.toByte());
        stage = saved.stage();
        attempt = saved.attempt();
        peer = saved.peer();
        pullToByte = saved.pullToByte();
        failedPeers.addAll(saved.failedPeers());
        unofferedRequests = saved.unofferedRequests();
        answered = saved.answered();
        claim = saved.claim();
        purged = saved.purged();
    }

    SavedFetch save() {
        return new SavedFetch(
                request,
                ownBytes,
                toByte,
                stage,
                attempt,
                peer,
                pullToByte,
                List.copyOf(failedPeers),
                unofferedRequests,
                answered,
                claim,
                purged);
    }

    long id() {
        return request.id();
    }

    /** Returns whether the fetch has claimed the video, and has neither lost that claim nor heard from the origin. */
    boolean awaitsOrigin() {
        return claim == ClaimState.SENT
                && (stage == Stage.SEEKING ? attempt == 0 : stage == Stage.ASKED && peer == null);
    }

    /** An instant transfer is counted only as far as its client wants it, even if the store admits more. */
    long bytesToAskFor(boolean timed) {
        return timed ? toByte : request.wantedBytes();
    }

    /** Returns whether the fetch will bring every byte that the other request wants. */
    boolean covers(Request other) {
        return toByte >= video.sizeBytes() || toByte >= other.fromByte() + other.wantedBytes();
    }

    /** Returns the request to look a source up with, which avoids the peers that have failed this fetch. */
    Request lookupRequest() {
        return failedPeers.isEmpty()
                ? request
                : request.avoiding(Stream.concat(request.avoid().stream(), failedPeers.stream())
                        .toList());
    }

    /**
     * Returns the outcome of the request that began the fetch, given the present source.
     *
     * @param kept whether the store has admitted the video
     */
    DirectoryOutcome outcome(boolean kept) {
        if (ownBytes > 0 && request.redirected()) {
            return DirectoryOutcome.PEER_HIT;
        }
        if (ownBytes > 0) {
            return peer == null ? DirectoryOutcome.DIRECT_HIT : DirectoryOutcome.SHARED_HIT;
        }
        if (kept) {
            return peer == null ? DirectoryOutcome.DOWNLOAD_HOME : DirectoryOutcome.DOWNLOAD_PEER;
        }
        return peer == null ? DirectoryOutcome.HOME_HIT : DirectoryOutcome.PEER_HIT;
    }

    /** Returns how many of the bytes that its request wants come from a cache, given the present source. */
    long cachedBytes() {
        return peer == null ? ownBytes : Math.min(request.wantedBytes(), pullToByte);
    }

    String describe(Deployment deployment) {
        String source = peer == null ? "the origin" : deployment.nameOf(peer);
        return "video " + video.id() + (stage == Stage.SEEKING ? " with no source yet" : " from " + source) + " (fetch="
                + id() + ")";
    }
}
