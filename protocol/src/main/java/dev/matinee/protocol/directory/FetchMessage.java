package dev.matinee.protocol.directory;

import dev.matinee.core.catalog.Video;
import dev.matinee.protocol.directory.purge.PurgeCoordinator;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.ServerId;

/** The messages by which a proxy gets a video from the peer that its lookup has named. Each is sent once. */
sealed interface FetchMessage extends Message {

    /** A message that asks a peer for its copy of a video, and gets a {@link FetchReply}. */
    sealed interface Question extends FetchMessage {
        long requestId();

        Video video();

        long wantedBytes();

        default Need need() {
            return Need.ARRIVING;
        }

        default long purgeMark() {
            return PurgeCoordinator.NO_PURGES;
        }
    }

    /** Asks a peer for its copy. The peer serves or declines the fetch itself, and never forwards it. */
    record Fetch(long requestId, Video video, long wantedBytes) implements Question {}

    /** Asks as {@link Fetch} does, for a fetch that has lost its source. Only bytes that have arrived are served. */
    record FetchRest(long requestId, Video video, long wantedBytes) implements Question {
        @Override
        public Need need() {
            return Need.COMPLETE;
        }
    }

    /** Which of a peer's copies will do for a fetch. */
    enum Need {
        /** One that is complete, or whose bytes are arriving. */
        ARRIVING,
        /** Only one that is complete. */
        COMPLETE,
        /**
         * Also one that the peer has yet to get from the origin. The peer then replies when the origin has answered.
         */
        CLAIMED
    }

    /**
     * Asks as {@link Fetch} does, with conditions. A proxy uses it if it waits for a peer's claim, or knows of a purge.
     *
     * @param purgeMark stands for the purges that the sender knows. A peer that has not carried out the same declines.
     */
    record FetchIf(long requestId, Video video, long wantedBytes, Need need, long purgeMark) implements Question {}

    /** Asks the video's arbiter for the right to get it from the origin. See {@link ClaimArbiter}. */
    record OriginClaim(long requestId, long video) implements FetchMessage {}

    /** Names the proxy that has that right. It is the one that has asked, unless another came first. */
    record OriginClaimReply(long requestId, ServerId claimant) implements FetchMessage {}

    /** Says how many bytes the peer serves, from the start of the video. Zero means that it declines. */
    record FetchReply(long requestId, long servedBytes) implements FetchMessage {}
}
