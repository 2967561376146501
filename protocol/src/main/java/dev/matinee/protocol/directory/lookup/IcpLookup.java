package dev.matinee.protocol.directory.lookup;

import dev.matinee.protocol.directory.lookup.LookupMessage.Query;
import dev.matinee.protocol.directory.lookup.LookupMessage.QueryReply;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.LongUnaryOperator;

/**
 * The lookup of ICP, the Internet Cache Protocol (RFC 2186 and 2187): on a miss, the proxy queries every sibling, which
 * is ICP's word for a peer. As over UDP, a lost query or reply is not repeated.
 *
 * <p>The first sibling that has all the wanted bytes is chosen. Unlike in ICP, a reply says how many bytes the sibling
 * has. If none has all, the lookup ends at the last reply or at the time-out, with the sibling that has most.
 */
final class IcpLookup implements PeerLookup {
    private final Context context;
    private final LongUnaryOperator availableBytes;
    private final PendingLookups pendingLookups;
    private final NavigableSet<ServerId> siblings = new TreeSet<>();

    IcpLookup(PeerSelector.Factory selectors, long timeoutMicros, LongUnaryOperator availableBytes) {
        this.context = selectors.context();
        this.availableBytes = availableBytes;
        this.pendingLookups = new PendingLookups(selectors, timeoutMicros);
    }

    @Override
    public void find(Request request, long ownBytes, Consumer<Optional<ServerId>> found) {
        if (siblings.isEmpty()) {
            found.accept(Optional.empty());
            return;
        }
        PendingLookups.PendingLookup pending = pendingLookups.begin(request, ownBytes, found);
        Query query = new Query(request.id(), request.video().id());
        for (ServerId sibling : siblings) {
            pending.awaitedPeers.set(sibling.index());
            context.send(sibling, query);
        }
    }

    @Override
    public void onMessage(ServerId from, Message message) {
        if (message instanceof Query query) {
            context.send(from, new QueryReply(query.requestId(), availableBytes.applyAsLong(query.video())));
        } else if (message instanceof QueryReply reply) {
            pendingLookups.find(reply.requestId()).ifPresent(pending -> onReply(pending, from, reply.bytes()));
        }
    }

    private void onReply(PendingLookups.PendingLookup pending, ServerId from, long bytes) {
        pending.awaitedPeers.clear(from.index());
        boolean hasAllBytes = pending.selector.add(from, bytes) && bytes >= pending.request.wantedBytes();
        if (hasAllBytes || pending.awaitedPeers.isEmpty()) {
            pendingLookups.complete(pending);
        }
    }

    @Override
    public void onTimer(Timer timer) {
        pendingLookups.onTimer(timer);
    }

    @Override
    public void completePending() {
        pendingLookups.completeAll();
    }

    @Override
    public void onMembership(ServerId server, boolean up) {
        if (up) {
            siblings.add(server);
        } else {
            siblings.remove(server);
        }
    }
}
