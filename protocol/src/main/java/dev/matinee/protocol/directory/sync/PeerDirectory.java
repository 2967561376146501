package dev.matinee.protocol.directory.sync;

import dev.matinee.core.store.Holding;
import dev.matinee.protocol.runtime.StateLines;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import it.unimi.dsi.fastutil.longs.Long2LongLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2LongMap;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ObjLongConsumer;

/**
 * One server's directory of what its peers hold, which Wang, Lin, Huang and Chen call the peer resource table. It also
 * sends this server's own changes to those peers. There is a {@link PeerState} for each server that has been reported
 * as up or down, or has sent a {@link SyncMessage}.
 */
public final class PeerDirectory {
    /** The batching delay is over, so the collected changes must be sent. */
    record BatchDue() implements Timer {}

    private final SyncSettings settings;
    private final Network network;
    private final Context context;
    private final SnapshotSource snapshots;
    private final NavigableMap<ServerId, PeerState> peers = new TreeMap<>();

    /** The newest size of each video that has changed during the present batching delay. */
    private final Long2LongMap batch = new Long2LongLinkedOpenHashMap(0);

    /** Whether this incarnation has ever published a change or a snapshot. */
    private boolean hasPublished;

    public PeerDirectory(SyncSettings settings, Network network, Context context, SnapshotSource snapshots) {
        this.settings = settings;
        this.network = network;
        this.context = context;
        this.snapshots = snapshots;
    }

    private PeerState peer(ServerId id) {
        return peers.computeIfAbsent(id, this::createPeerState);
    }

    private PeerState createPeerState(ServerId id) {
        UpdateSender sender = new UpdateSender(settings, network, context, snapshots, id);
        // A new peer assumes that this server is in its first incarnation and holds nothing. If that may be wrong, the
        // peer needs a snapshot.
        if (context.incarnation() > Context.FIRST_INCARNATION || hasPublished) {
            sender.restartWithSnapshot();
        }
        return new PeerState(context, id, sender);
    }

    public void setPeerUp(ServerId peer, boolean up) {
        peer(peer).sender().setPeerUp(up);
    }

    /** Sends changes to this server's store to every peer, at once or after the batching delay. */
    public void publish(List<Holding> changes) {
        hasPublished = true;
        long batchMicros = settings.batchMicros();
        if (batchMicros == 0) {
            sendToAll(changes);
            return;
        }
        if (batch.isEmpty()) {
            context.setAlarm(new BatchDue(), context.nowMicros() + batchMicros);
        }
        changes.forEach(change -> batch.put(change.video(), change.bytes()));
    }

    private void sendToAll(List<Holding> changes) {
        peers.values().forEach(peer -> peer.sender().publish(changes));
    }

    /** Sends every peer a snapshot, which replaces the peer's index of this server. */
    public void publishSnapshot() {
        hasPublished = true;
        peers.values().forEach(peer -> peer.sender().restartWithSnapshot());
    }

    /** Handles a {@link SyncMessage}, and ignores any other message. */
    public void onMessage(ServerId from, Message message) {
        if (message instanceof SyncMessage sync) {
            peer(from).onSync(sync);
        }
    }

    /** Handles the timers that this package sets, and ignores any other timer. */
    public void onTimer(Timer timer) {
        if (timer instanceof UpdateSender.Retry retry) {
            peer(retry.peer()).sender().onRetry();
        } else if (timer instanceof BatchDue) {
            sendToAll(Holding.listOf(batch));
            batch.clear();
        }
    }

    /** Returns the peers that are up and are known to hold any part of the video. */
    public List<ServerId> holdersOf(long video) {
        return peers.values().stream()
                .filter(peer -> peer.bytesOf(video) > 0)
                .map(PeerState::id)
                .toList();
    }

    public long countPeersUp() {
        return peers.values().stream().filter(peer -> peer.sender().isPeerUp()).count();
    }

    /** Returns how many bytes of the video the peer is known to hold, or zero if the peer is down. */
    public long bytesAt(ServerId peer, long video) {
        return peer(peer).bytesOf(video);
    }

    /** Passes every peer to the action, in order of id, with what {@link #bytesAt} returns for that peer. */
    public void forEachPeer(long video, ObjLongConsumer<ServerId> action) {
        peers.values().forEach(peer -> action.accept(peer.id(), peer.bytesOf(video)));
    }

    /** Returns whether the index of the peer agrees with the peer's true holdings, which only an audit knows. */
    public boolean agreesWith(ServerId peer, List<Holding> holdings) {
        return peer(peer).index().agreesWith(holdings);
    }

    /** Adds a line for each index that lists anything, and one for the peers that have yet to hear of a change. */
    public void describe(Function<ServerId, String> names, StateLines lines) {
        peers.forEach((id, peer) -> peer.index().describe(names.apply(id), lines));
        lines.add(
                "has unconfirmed changes for",
                peers.values().stream()
                        .filter(peer -> hasBatchedChanges() || !peer.sender().isUpToDate())
                        .toList(),
                peer -> names.apply(peer.id()));
    }

    /** Returns the state for a peer without creating it, so that an audit changes nothing. */
    Optional<PeerState> find(ServerId peer) {
        return Optional.ofNullable(peers.get(peer));
    }

    Context context() {
        return context;
    }

    boolean hasBatchedChanges() {
        return !batch.isEmpty();
    }
}
