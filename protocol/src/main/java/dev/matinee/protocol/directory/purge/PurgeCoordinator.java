package dev.matinee.protocol.directory.purge;

import static java.util.Objects.requireNonNull;

import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.SavedItem;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import dev.matinee.protocol.transfer.Purge;
import dev.matinee.protocol.transfer.PurgeHistory;
import dev.matinee.protocol.transfer.TransferContext;
import dev.matinee.protocol.transfer.TransferEvent;
import dev.matinee.protocol.transfer.TransferOrder;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * One proxy's part in purging the cluster. It needs no clocks to agree, and rests on three rules.
 *
 * <ol>
 *   <li>A proxy that learns of a purge drops every copy that the purge covers, and keeps nothing of the fetches of such
 *       videos that are under way. Only when its host has done that is the purge <em>in force</em>, and confirmed.
 *   <li>A proxy takes a video from a peer only if every purge that it knows is in force there. So whatever it gets
 *       after a purge has left the origin after that purge.
 *   <li>Every proxy passes on every purge that it knows to each peer that has not confirmed it. So a proxy that was
 *       down or cut off learns of the purge from the first peer that it meets again.
 * </ol>
 */
public final class PurgeCoordinator {
    /** The {@link #mark} of a proxy that knows of no purge. */
    public static final long NO_PURGES = PurgeHistory.EMPTY.mark();

    /** The latest purge of one issuer that a proxy knew when it stopped. */
    public record SavedIssuer(Purge.Id latest) implements SavedItem {}

    /** One of the recent purges. */
    public record SavedPurge(Purge purge) implements SavedItem {}

    /** A purge that the host had been ordered to carry out, and had not reported. */
    public record SavedPendingPurge(Purge purge) implements SavedItem {}

    /** Whoever has asked for a purge waits no longer. */
    record PurgeDeadline(long requestId) implements Timer {}

    /** The most patterns that a proxy keeps for peers that are away. Its host saves them all at each purge. */
    private static final int MAX_RECENT = 1_000;

    private final Context context;
    private final Consumer<TransferOrder> host;
    private final int maxRecent;
    private final Network network;
    private final List<ServerId> proxies;
    private final SortedMap<ServerId, PurgeSender> senders = new TreeMap<>();
    private final BitSet peersUp = new BitSet();

    /** The orders that the host has not reported yet, oldest first. */
    private final Deque<TransferOrder.DeletePurged> pending = new ArrayDeque<>(0);

    /** The peers that get their acknowledgement when the host has reported the next order. */
    private final SortedMap<ServerId, PurgeMessage.Round> awaitingAck = new TreeMap<>();

    /** The purges that were asked for here and have had no answer, by the id of the request. */
    private final SortedMap<Long, Purge.Id> unanswered = new TreeMap<>();

    private PurgeHistory known = PurgeHistory.EMPTY;
    private PurgeHistory inForce = PurgeHistory.EMPTY;
    private long mark = NO_PURGES;

    /** A peer that misses more purges than the backlog holds is told to purge everything. */
    public PurgeCoordinator(Context context, Network network, List<ServerId> proxies, int maxBacklog) {
        this.context = context;
        this.host = TransferContext.ordersOf(context);
        this.network = network;
        this.proxies = proxies;
        this.maxRecent = Math.min(MAX_RECENT, maxBacklog);
    }

    /** Returns a number that stands for the purges that this proxy knows. */
    public long mark() {
        return mark;
    }

    /** Returns whether the purges that are in force here are those for which a peer's mark stands. */
    public boolean hasCarriedOut(long peerMark) {
        return pending.isEmpty() && mark == peerMark;
    }

    /** Returns the peers that are up and may still hold a copy that this proxy knows to be purged. */
    public List<ServerId> laggingPeers() {
        return senders.isEmpty()
                ? List.of()
                : senders.entrySet().stream()
                        .filter(peer ->
                                peer.getValue().isUp() && peer.getValue().lagsBehind(known))
                        .map(Map.Entry::getKey)
                        .toList();
    }

    public void onMembership(ServerId server, boolean up) {
        peersUp.set(server.index(), up);
        if (senders.containsKey(server)) {
            senderTo(server).setUp(up);
            advance();
        }
    }

    private PurgeSender senderTo(ServerId peer) {
        return requireNonNull(senders.get(peer));
    }

    public void onAsked(TransferEvent.PurgeAsked asked) {
        Purge.Id issuer = new Purge.Id(context.self(), context.incarnation(), 0);
        Purge.Id id = issuer.withNumber(issuer.latestNumberIn(known.known()) + 1);
        unanswered.put(asked.requestId(), id);
        context.setTimeout(new PurgeDeadline(asked.requestId()), asked.waitMicros());
        learn(List.of(new Purge(id, asked.pattern())));
    }

    /** Adopts the history that the host has found with its cache. */
    public void onFound(PurgeHistory history) {
        know(history);
        putInForce(history);
    }

    private void learn(List<Purge> purges) {
        List<Purge> taken = new ArrayList<>();
        for (Purge purge : purges) {
            if (known.isNext(purge)) {
                know(known.with(purge, maxRecent));
                taken.add(purge);
            }
        }
        if (!taken.isEmpty()) {
            orderDeletion(taken);
        }
    }

    /**
     * The senders are created with the first purge, so that a large cluster without purges needs no memory for them.
     */
    private void know(PurgeHistory history) {
        known = history;
        mark = history.mark();
        for (ServerId peer : history.known().isEmpty() ? List.<ServerId>of() : proxies) {
            if (!peer.equals(context.self()) && !senders.containsKey(peer)) {
                senders.put(peer, new PurgeSender(context, network, peer));
                senderTo(peer).setUp(peersUp.get(peer.index()));
            }
        }
    }

    private void orderDeletion(List<Purge> purges) {
        pending.add(new TransferOrder.DeletePurged(List.copyOf(purges), known));
        host.accept(pending.getLast());
        advance();
    }

    /** Handles the host's report. The proxy must have dropped the report's videos before this call. */
    public void onPurged(TransferEvent.Purged report) {
        if (!pending.isEmpty() && pending.element().history().mark() == report.mark()) {
            putInForce(pending.remove().history());
        }
    }

    private void putInForce(PurgeHistory history) {
        inForce = history;
        host.accept(new TransferOrder.PurgesInForce(history));
        awaitingAck.forEach(this::acknowledge);
        awaitingAck.clear();
        advance();
    }

    private void acknowledge(ServerId peer, PurgeMessage.Round round) {
        context.send(peer, new PurgeMessage.PurgeAck(round, inForce.known()));
    }

    public void onMessage(ServerId from, PurgeMessage message) {
        if (message instanceof PurgeMessage.PurgeNotice notice) {
            learn(notice.purges());
            if (pending.isEmpty()) {
                acknowledge(from, notice.round());
            } else {
                awaitingAck.put(from, notice.round());
            }
        } else if (message instanceof PurgeMessage.PurgeAck ack && senders.containsKey(from)) {
            senderTo(from).onAck(ack);
            advance();
        }
    }

    /** Handles the timer if it is one of this protocol's. */
    public void onTimer(Timer timer) {
        if (timer instanceof PurgeSender.NoticeTimeout timeout) {
            senderTo(timeout.peer()).onTimeout();
            advance();
        } else if (timer instanceof PurgeDeadline deadline) {
            answer(deadline.requestId());
        }
    }

    /** Sends the notices that are due, and answers each request for which no proxy that is up has yet to confirm. */
    private void advance() {
        senders.values().forEach(sender -> sender.sendIfDue(known));
        new TreeMap<>(unanswered).forEach((requestId, purge) -> {
            if (unconfirmed(purge).stream()
                    .allMatch(proxy ->
                            !proxy.equals(context.self()) && !senderTo(proxy).isUp())) {
                context.cancel(new PurgeDeadline(requestId));
                answer(requestId);
            }
        });
    }

    private void answer(long requestId) {
        Purge.Id purge = requireNonNull(unanswered.remove(requestId));
        host.accept(new TransferOrder.EndPurge(requestId, purge, unconfirmed(purge)));
    }

    private List<ServerId> unconfirmed(Purge.Id purge) {
        return proxies.stream()
                .filter(proxy -> proxy.equals(context.self())
                        ? !purge.isAmong(inForce.known())
                        : !senderTo(proxy).hasConfirmed(purge))
                .toList();
    }

    public List<SavedItem> save() {
        List<SavedItem> items = new ArrayList<>();
        known.known().forEach(latest -> items.add(new SavedIssuer(latest)));
        known.recent().forEach(purge -> items.add(new SavedPurge(purge)));
        pending.forEach(order -> order.purges().forEach(purge -> items.add(new SavedPendingPurge(purge))));
        return items;
    }

    /** Takes over a predecessor's purges, and orders again what its host had not reported. */
    public void restore(List<SavedItem> items) {
        know(new PurgeHistory(
                select(items, SavedIssuer.class).map(SavedIssuer::latest).toList(),
                select(items, SavedPurge.class).map(SavedPurge::purge).toList()));
        List<Purge> unreported = select(items, SavedPendingPurge.class)
                .map(SavedPendingPurge::purge)
                .toList();
        if (!unreported.isEmpty()) {
            orderDeletion(unreported);
        } else if (mark != NO_PURGES) {
            putInForce(known);
        }
    }

    private static <T> Stream<T> select(List<SavedItem> items, Class<T> type) {
        return items.stream().filter(type::isInstance).map(type::cast);
    }
}
