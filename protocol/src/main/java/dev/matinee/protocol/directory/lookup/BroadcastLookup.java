package dev.matinee.protocol.directory.lookup;

import dev.matinee.core.store.Holding;
import dev.matinee.protocol.directory.sync.PeerDirectory;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * The lookup of Chang's protocol: every proxy tells every other of each change to its store. A miss is then resolved
 * from the local {@link PeerDirectory}, with no query.
 */
class BroadcastLookup implements PeerLookup {
    private final PeerSelector.Factory selectors;
    private final PeerDirectory directory;

    BroadcastLookup(PeerSelector.Factory selectors, PeerDirectory directory) {
        this.selectors = selectors;
        this.directory = directory;
    }

    @Override
    public void find(Request request, long ownBytes, Consumer<Optional<ServerId>> found) {
        PeerSelector selector = selectors.create(request, ownBytes);
        directory.forEachPeer(request.video().id(), selector::add);
        found.accept(selector.best());
    }

    @Override
    public void onMembership(ServerId server, boolean up) {
        directory.setPeerUp(server, up);
    }

    @Override
    public void publish(List<Holding> changes) {
        directory.publish(changes);
    }

    @Override
    public void onMessage(ServerId from, Message message) {
        directory.onMessage(from, message);
    }

    @Override
    public void onTimer(Timer timer) {
        directory.onTimer(timer);
    }

    @Override
    public Optional<PeerDirectory> directory() {
        return Optional.of(directory);
    }
}
