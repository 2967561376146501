package dev.matinee.protocol.directory;

import dev.matinee.core.store.Holding;
import dev.matinee.core.store.Store;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;

/** A proxy's table of what its peers hold: the paper's peer resource table. */
final class Directory {
    private final DirectoryDeployment settings;
    private final Context context;
    private final Store store;
    private final NavigableMap<ServerId, Peer> peers = new TreeMap<>();

    Directory(DirectoryDeployment settings, Context context, Store store) {
        this.settings = settings;
        this.context = context;
        this.store = store;
    }

    Peer peer(ServerId id) {
        return peers.computeIfAbsent(id, this::meet);
    }

    private Peer meet(ServerId id) {
        Feed feed = new Feed(settings, context, store, id);
        // A stranger takes us for a first incarnation that holds nothing, and needs telling if that is wrong.
        if (context.incarnation() > Context.FIRST_INCARNATION || store.usedBytes() > 0) {
            feed.startOver();
        }
        return new Peer(context, id, feed);
    }

    void publish(List<Holding> changes) {
        peers.values().forEach(peer -> peer.feed().publish(changes));
    }

    /**
     * A peer with most of the video, if that is more than we have. The request's id picks among equals, to share the
     * load.
     */
    Optional<ServerId> holderOf(ClientMessage.Request request, long ownBytes) {
        List<ServerId> holders = new ArrayList<>();
        long most = ownBytes + 1;
        for (Peer peer : peers.values()) {
            long bytes = peer.bytesOf(request.video().id());
            if (bytes > 0 && request.avoid().contains(peer.id())) {
                context.recovered(DirectoryRecovery.HOLDER_AVOIDED);
                continue;
            }
            if (bytes > most) {
                holders.clear();
                most = bytes;
            }
            if (bytes == most) {
                holders.add(peer.id());
            }
        }
        return holders.isEmpty()
                ? Optional.empty()
                : Optional.of(holders.get(Math.floorMod(request.id(), holders.size())));
    }
}
