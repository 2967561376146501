package dev.matinee.protocol.directory.lookup;

import dev.matinee.core.store.Holding;
import dev.matinee.protocol.directory.lookup.LookupMessage.Locate;
import dev.matinee.protocol.directory.lookup.LookupMessage.Location;
import dev.matinee.protocol.directory.sync.PeerDirectory;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * A proxy's side of CRISP (Gadde, Rabinovich and Chase, "Reduce, Reuse, Recycle: An Approach to Building Large Internet
 * Caches"). The proxy tells one central {@link CrispMapper} of each change to its store, and asks the mapper on each
 * miss. While the mapper is down, every miss goes to the origin.
 */
final class CrispLookup implements PeerLookup {
    private final Context context;
    private final ServerId mapper;

    /** Only sends this proxy's updates. Its one peer is the mapper. */
    private final PeerDirectory directory;

    private final PendingLookups pendingLookups;
    private boolean mapperUp;

    CrispLookup(PeerSelector.Factory selectors, ServerId mapper, long timeoutMicros, PeerDirectory directory) {
        this.context = selectors.context();
        this.mapper = mapper;
        this.directory = directory;
        this.pendingLookups = new PendingLookups(selectors, timeoutMicros);
    }

    @Override
    public void find(Request request, long ownBytes, Consumer<Optional<ServerId>> found) {
        if (mapperUp && !request.avoid().contains(mapper)) {
            pendingLookups.begin(request, ownBytes, found);
            context.send(mapper, new Locate(request.id(), request.video().id(), request.avoid()));
        } else {
            found.accept(Optional.empty());
        }
    }

    @Override
    public void publish(List<Holding> changes) {
        directory.publish(changes);
    }

    @Override
    public void onMessage(ServerId from, Message message) {
        if (message instanceof Location location) {
            pendingLookups.find(location.requestId()).ifPresent(pending -> {
                pending.selector.add(location.holder(), location.bytes());
                pendingLookups.complete(pending);
            });
        } else {
            directory.onMessage(from, message);
        }
    }

    @Override
    public void onTimer(Timer timer) {
        pendingLookups.onTimer(timer);
        directory.onTimer(timer);
    }

    @Override
    public void completePending() {
        pendingLookups.completeAll();
    }

    @Override
    public void onMembership(ServerId server, boolean up) {
        if (server.equals(mapper)) {
            mapperUp = up;
            directory.setPeerUp(mapper, up);
        }
    }

    @Override
    public Optional<PeerDirectory> publisher() {
        return Optional.of(directory);
    }
}
