package dev.matinee.protocol.directory.sync;

import dev.matinee.core.store.Holding;
import dev.matinee.protocol.directory.sync.SyncMessage.SequencedUpdate;
import dev.matinee.protocol.directory.sync.SyncMessage.Update;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import it.unimi.dsi.fastutil.longs.Long2LongLinkedOpenHashMap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one peer informed of what this server holds, with a stop-and-wait protocol.
 *
 * <p>One numbered message is in flight at a time, and is repeated with exponential back-off until it is acknowledged.
 * So the peer never has to reorder anything, and changes that are made meanwhile travel together in the next message.
 * The pages of a snapshot are sent in the same way, ahead of any later changes.
 */
final class UpdateSender {
    /** The message in flight has not been acknowledged in time. */
    record Retry(ServerId peer) implements Timer {}

    private final SyncSettings settings;
    private final Network network;
    private final Context context;
    private final SnapshotSource snapshots;
    private final ServerId peer;

    /** The newest size of each video whose change is not sent yet. */
    private final Long2LongLinkedOpenHashMap backlog = new Long2LongLinkedOpenHashMap(0);

    private final Deque<SnapshotSource.Page> unsentPages = new ArrayDeque<>(0);

    /** The number of the last page sent of the present snapshot. */
    private int lastPage;

    /** Whether a snapshot must be taken before the next message. The snapshot will cover all changes until then. */
    private boolean snapshotDue;

    private @Nullable SequencedUpdate inFlight;
    private long lastSequence;
    private int failedTries;
    private boolean peerUp;

    UpdateSender(SyncSettings settings, Network network, Context context, SnapshotSource snapshots, ServerId peer) {
        this.settings = settings;
        this.network = network;
        this.context = context;
        this.snapshots = snapshots;
        this.peer = peer;
    }

    void publish(List<Holding> changes) {
        if (!snapshotDue) {
            changes.forEach(change -> backlog.put(change.video(), change.bytes()));
        }
        if (backlog.size() > settings.maxBacklog()) {
            // The backlog must stay bounded, however long the peer does not answer.
            context.recovered(SyncRecovery.BACKLOG_DROPPED);
            backlog.clear();
            snapshotDue = true;
        }
        sendNext();
    }

    /** Abandons the message in flight and all unsent ones, and sends the peer a snapshot instead. */
    void restartWithSnapshot() {
        clearInFlight();
        snapshotDue = true;
        sendNext();
    }

    void onAck(long senderIncarnation, long sequence) {
        if (isInFlight(senderIncarnation, sequence)) {
            clearInFlight();
            sendNext();
        }
    }

    void onRetry() {
        context.recovered(SyncRecovery.UPDATE_REPEATED);
        failedTries++;
        transmit();
    }

    boolean isPeerUp() {
        return peerUp;
    }

    /**
     * Suspends or resumes sending. The unsent changes are kept while the peer is reported as down, because the report
     * may be wrong and the peer may still have its index.
     */
    void setPeerUp(boolean up) {
        if (up == peerUp) {
            return;
        }
        peerUp = up;
        failedTries = 0;
        if (!up) {
            context.cancel(new Retry(peer));
        } else if (inFlight != null) {
            transmit();
        } else {
            sendNext();
        }
    }

    private boolean isInFlight(long senderIncarnation, long sequence) {
        return inFlight != null && senderIncarnation == context.incarnation() && sequence == lastSequence;
    }

    private void clearInFlight() {
        inFlight = null;
        failedTries = 0;
        context.cancel(new Retry(peer));
    }

    private void sendNext() {
        if (inFlight != null || !peerUp) {
            return;
        }
        if (snapshotDue) {
            takeSnapshot();
        }
        if (!unsentPages.isEmpty()) {
            inFlight = unsentPages.remove().numbered(context.incarnation(), ++lastSequence, ++lastPage);
        } else if (!backlog.isEmpty()) {
            inFlight = new Update(context.incarnation(), ++lastSequence, takeFromBacklog());
        }
        transmit();
    }

    private void takeSnapshot() {
        context.recovered(SyncRecovery.SNAPSHOT_SENT);
        snapshotDue = false;
        backlog.clear();
        unsentPages.clear();
        lastPage = 0;
        unsentPages.addAll(snapshots.take());
    }

    private List<Holding> takeFromBacklog() {
        List<Holding> changes = new ArrayList<>();
        while (!backlog.isEmpty() && changes.size() < settings.pageSize()) {
            changes.add(new Holding(backlog.firstLongKey(), backlog.removeFirstLong()));
        }
        return List.copyOf(changes);
    }

    private void transmit() {
        if (inFlight != null) {
            context.send(peer, inFlight);
            context.setTimeout(new Retry(peer), network.backoffMicros(failedTries));
        }
    }

    long lastSequence() {
        return lastSequence;
    }

    /** Returns whether the peer has acknowledged all that there is to tell it. */
    boolean isUpToDate() {
        return inFlight == null && !snapshotDue && unsentPages.isEmpty() && backlog.isEmpty();
    }
}
