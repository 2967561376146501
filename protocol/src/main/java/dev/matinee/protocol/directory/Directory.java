package dev.matinee.protocol.directory;

import dev.matinee.core.store.Holding;
import dev.matinee.protocol.directory.DirectoryMessage.Upkeep;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import it.unimi.dsi.fastutil.longs.Long2LongLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2LongMap;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;

/** A server's tables of what its peers hold, the paper's peer resource table, and its feeds to them. */
final class Directory {
    /** The changes have been gathered for long enough. */
    record BatchDue() implements Timer {}

    private final DirectoryDeployment settings;
    private final Context context;
    private final Snapshots snapshots;
    private final NavigableMap<ServerId, Peer> peers = new TreeMap<>();
    private final Long2LongMap batch = new Long2LongLinkedOpenHashMap(0);
    private boolean hasChanged;

    Directory(DirectoryDeployment settings, Context context, Snapshots snapshots) {
        this.settings = settings;
        this.context = context;
        this.snapshots = snapshots;
    }

    Peer peer(ServerId id) {
        return peers.computeIfAbsent(id, this::meet);
    }

    private Peer meet(ServerId id) {
        Feed feed = new Feed(settings, context, snapshots, id);
        // A stranger takes us for a first incarnation that holds nothing, and needs telling if that may be wrong.
        if (context.incarnation() > Context.FIRST_INCARNATION || hasChanged) {
            feed.startOver();
        }
        return new Peer(context, id, feed);
    }

    void setUp(ServerId peer, boolean up) {
        peer(peer).feed().setPeerUp(up);
    }

    void publish(List<Holding> changes) {
        hasChanged = true;
        long batchMicros = settings.lookup().batchMicros();
        if (batchMicros == 0) {
            send(changes);
            return;
        }
        if (batch.isEmpty()) {
            context.setAlarm(new BatchDue(), context.nowMicros() + batchMicros);
        }
        changes.forEach(change -> batch.put(change.video(), change.bytes()));
    }

    private void send(List<Holding> changes) {
        peers.values().forEach(peer -> peer.feed().publish(changes));
    }

    /** Tells every peer everything. */
    void publishSnapshot() {
        hasChanged = true;
        peers.values().forEach(peer -> peer.feed().startOver());
    }

    void onMessage(ServerId from, Message message) {
        if (message instanceof Upkeep upkeep) {
            peer(from).onUpkeep(upkeep);
        }
    }

    void onTimer(Timer timer) {
        if (timer instanceof Feed.Retry retry) {
            peer(retry.peer()).feed().onRetry();
        } else if (timer instanceof BatchDue) {
            send(Holding.listOf(batch));
            batch.clear();
        }
    }

    /** The peers that are up and have any of the video. */
    List<ServerId> holdersOf(long video) {
        return peers.values().stream()
                .filter(peer -> peer.bytesOf(video) > 0)
                .map(Peer::id)
                .toList();
    }

    long peersUp() {
        return peers.values().stream().filter(peer -> peer.feed().isPeerUp()).count();
    }

    Optional<ServerId> bestHolder(Request request, long ownBytes) {
        Holders holders = new Holders(context, request.id(), ownBytes, request.avoid());
        peers.values()
                .forEach(peer ->
                        holders.add(peer.id(), peer.bytesOf(request.video().id())));
        return holders.best();
    }
}
