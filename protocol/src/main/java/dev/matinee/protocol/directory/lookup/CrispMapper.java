package dev.matinee.protocol.directory.lookup;

import dev.matinee.protocol.directory.lookup.LookupMessage.Locate;
import dev.matinee.protocol.directory.lookup.LookupMessage.Location;
import dev.matinee.protocol.directory.sync.PeerDirectory;
import dev.matinee.protocol.runtime.StateLines;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.MovableServer;
import dev.matinee.protocol.server.SavedItem;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import java.util.List;
import java.util.function.Function;

/**
 * CRISP's mapping server. It keeps an index of what every proxy holds, and answers each {@link CrispLookup} from that.
 * It has no store and no clients. When it moves it hands nothing over, because the proxies send snapshots as soon as
 * they see its new incarnation.
 */
public final class CrispMapper implements MovableServer {
    private final Context context;
    private final PeerSelector.Factory selectors;
    private final PeerDirectory directory;
    private final Function<ServerId, String> names;

    CrispMapper(PeerSelector.Factory selectors, PeerDirectory directory, Function<ServerId, String> names) {
        this.names = names;
        this.context = selectors.context();
        this.selectors = selectors;
        this.directory = directory;
    }

    @Override
    public void onStart(List<ServerId> others) {
        others.forEach(other -> directory.setPeerUp(other, true));
    }

    @Override
    public List<SavedItem> saveStore() {
        return List.of();
    }

    @Override
    public List<SavedItem> handOver() {
        return List.of();
    }

    @Override
    public void restore(List<SavedItem> items) {}

    @Override
    public void onMembership(ServerId server, boolean up) {
        directory.setPeerUp(server, up);
    }

    @Override
    public void onClient(ClientMessage message) {}

    @Override
    public void onMessage(ServerId from, Message message) {
        if (message instanceof Locate locate) {
            context.send(from, locate(locate, from));
        } else {
            directory.onMessage(from, message);
        }
    }

    /** Returns the best holder other than the requester or, if there is none, the requester with zero bytes. */
    private Location locate(Locate query, ServerId requester) {
        PeerSelector selector = new PeerSelector(selectors, requester, query.requestId(), 0, query.avoid());
        for (ServerId holder : directory.holdersOf(query.video())) {
            if (!holder.equals(requester)) {
                selector.add(holder, directory.bytesAt(holder, query.video()));
            }
        }
        return selector.best()
                .map(best -> new Location(query.requestId(), best, directory.bytesAt(best, query.video())))
                .orElse(new Location(query.requestId(), requester, 0));
    }

    @Override
    public void onTimer(Timer timer) {
        directory.onTimer(timer);
    }

    @Override
    public List<String> describe() {
        StateLines lines = new StateLines();
        directory.describe(names, lines);
        return lines.toList();
    }

    /** Returns the indexes of the proxies, for the audit. */
    public PeerDirectory directory() {
        return directory;
    }
}
