package dev.matinee.protocol.directory.sync;

import dev.matinee.protocol.directory.sync.SyncMessage.Ack;
import dev.matinee.protocol.directory.sync.SyncMessage.SequencedUpdate;
import dev.matinee.protocol.directory.sync.SyncMessage.SnapshotRequest;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.ServerId;

/**
 * One server's state for one peer. It applies the peer's updates, in sequence, to a {@link PeerIndex}, and acknowledges
 * them. It also owns the {@link UpdateSender} for the opposite direction, and notices when the peer has restarted.
 */
final class PeerState {
    private final Context context;
    private final ServerId id;
    private final UpdateSender sender;
    private final PeerIndex index = new PeerIndex();

    /**
     * The peer's newest known incarnation. Servers that start together are all in their first incarnation and empty, so
     * they need no handshake.
     */
    private long peerIncarnation = Context.FIRST_INCARNATION;

    /** The sequence number of the last update applied from that incarnation, or zero if there was none. */
    private long appliedSequence;

    PeerState(Context context, ServerId id, UpdateSender sender) {
        this.context = context;
        this.id = id;
        this.sender = sender;
    }

    ServerId id() {
        return id;
    }

    UpdateSender sender() {
        return sender;
    }

    /** Returns how many bytes of the video the peer can be asked for, which is zero while the peer is down. */
    long bytesOf(long video) {
        return sender.isPeerUp() ? index.bytesOf(video) : 0;
    }

    PeerIndex index() {
        return index;
    }

    long peerIncarnation() {
        return peerIncarnation;
    }

    long appliedSequence() {
        return appliedSequence;
    }

    void onSync(SyncMessage message) {
        if (message.incarnation() < peerIncarnation) {
            return;
        }
        if (message.incarnation() > peerIncarnation) {
            onRestart(message.incarnation());
        }
        if (message instanceof SequencedUpdate update) {
            onUpdate(update);
        } else if (message instanceof Ack ack) {
            sender.onAck(ack.feedIncarnation(), ack.sequence());
        }
    }

    /** Starts again in both directions, because the peer has lost its store and its index of this server. */
    private void onRestart(long newIncarnation) {
        peerIncarnation = newIncarnation;
        appliedSequence = 0;
        index.clear();
        sender.restartWithSnapshot();
    }

    private void onUpdate(SequencedUpdate update) {
        if (update.sequence() > appliedSequence) {
            if (update.replacesIndex()) {
                index.clear();
            } else if (update.sequence() > appliedSequence + 1) {
                context.recovered(SyncRecovery.GAP_REPORTED);
                context.send(id, new SnapshotRequest(context.incarnation(), peerIncarnation, update.sequence()));
                return;
            }
            index.apply(update);
            appliedSequence = update.sequence();
        }
        // A repeated update is acknowledged again, because the first acknowledgement may have been lost.
        context.send(id, new Ack(context.incarnation(), peerIncarnation, update.sequence()));
    }
}
