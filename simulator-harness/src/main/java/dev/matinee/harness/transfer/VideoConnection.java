package dev.matinee.harness.transfer;

import dev.matinee.harness.topology.LinkPath;
import dev.matinee.harness.topology.TransferEnd;
import org.jspecify.annotations.Nullable;

/** Carries a range of a video's bytes, in order, from one end to another. Other classes of this package move it. */
final class VideoConnection {
    /** Hears what becomes of a connection. */
    interface Listener {
        /** Called when the first byte moves. */
        void onFirstByte();

        /** Called once, when the connection has carried all its bytes or can carry no more. */
        void onEnd(VideoConnection connection);
    }

    /**
     * A reader that is behind a fetch by no more than one part in this many of its bytes has caught up. It then moves
     * with the fetch at that distance. Closing the gap entirely could take any number of steps.
     */
    private static final int PARTS_TO_CATCH_UP = 256;

    final TransferEnd from;
    final TransferEnd to;
    final long fromByte;
    final long toByte;
    final Listener listener;
    /** The open fetch whose bytes the connection passes on, or null if the sender has them all. */
    @Nullable
    FetchBuffer reads;
    /** The fetch that the connection fills, or null if it leads to a client. */
    @Nullable
    FetchBuffer fills;

    LinkPath path;
    /** The group with which the connection is moving, or null while it stands still. */
    @Nullable
    FlowGroup group;
    /** Its position, less what that group has moved. */
    long settledByte;
    /** The position up to which the bytes have been counted on their links. */
    long meteredByte;

    boolean begun;
    boolean ended;
    /** Whether its own links are too slow for the fetch that it reads, so that it must let the fetch get ahead. */
    boolean fallsBehind;
    /** Whether a pause, a partition or a cut link keeps the bytes from moving. */
    boolean blocked;
    /** Whether the sender has crashed, so that the connection stays blocked even if the sender comes back. */
    boolean senderLost;

    TransferTimers.@Nullable Handle timeout;

    VideoConnection(TransferEnd from, TransferEnd to, LinkPath path, long fromByte, long toByte, Listener listener) {
        this.from = from;
        this.to = to;
        this.path = path;
        this.fromByte = fromByte;
        this.toByte = Math.max(fromByte, toByte);
        this.listener = listener;
        this.settledByte = fromByte;
        this.meteredByte = fromByte;
    }

    /** Returns the position after the last byte that has moved. */
    long position() {
        return group == null ? settledByte : settledByte + group.movedBytes();
    }

    boolean isComplete() {
        return position() == toByte;
    }

    /** Returns whether some of the bytes that the connection must carry have not reached the sender yet. */
    boolean awaitsFetch() {
        return reads != null && reads.position() < toByte;
    }

    /** Returns how many bytes the sender has for it. The number is negative if it starts further on than the fetch. */
    long bytesReady() {
        return (reads == null ? toByte : Math.min(toByte, reads.position())) - position();
    }

    /** Returns whether the fetch that it reads sets its pace. */
    boolean hasCaughtUp() {
        return awaitsFetch() && bytesReady() <= catchUpBytes();
    }

    private long catchUpBytes() {
        return (toByte - fromByte) / PARTS_TO_CATCH_UP;
    }

    /** Returns how much further the fetch must get before a reader that falls behind moves on, with some margin. */
    long bytesToFallBehind() {
        return Math.min(2 * catchUpBytes() + 1, toByte - position()) - bytesReady();
    }
}
