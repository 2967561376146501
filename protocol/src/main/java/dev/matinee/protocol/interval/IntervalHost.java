package dev.matinee.protocol.interval;

import dev.matinee.core.interval.IntervalCache;
import dev.matinee.protocol.interval.IntervalMessage.Route;
import dev.matinee.protocol.interval.IntervalMessage.Routed;
import dev.matinee.protocol.lease.LoopbackSender;
import dev.matinee.protocol.lease.ReservationId;
import dev.matinee.protocol.runtime.StateLines;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.MovableServer;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.SavedItem;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import dev.matinee.protocol.transfer.TransferEvent;
import dev.matinee.protocol.transfer.TransferServer;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/**
 * A host from Tran, "Cooperative Interval Caching in Clustered Multimedia Servers". It has three roles. It routes each
 * request that it receives to that request's primary, it is the {@link Primary} of the requests that are routed to it,
 * and it is the {@link LeaseGrantor} of its own memory for all primaries.
 *
 * <p>As in the thesis, a stream counts as cached from the moment that its interval is placed, and a stream whose
 * interval is evicted goes to the disk without trying other hosts. The additions to the thesis are the well-mixed
 * scoreboard hash, hinted forwarding, streams that start or end in mid-video, and all handling of lost messages.
 *
 * <p>A host that moves hands over all its state. A warm restart keeps nothing, because intervals are held in memory.
 */
final class IntervalHost implements MovableServer, TransferServer {
    /** The primary has not confirmed a routed request in time. */
    record RouteTimeout(long requestId, ServerId primary) implements Timer {}

    /** When the host last started empty. A successor that used its own start would ignore the routes that waited. */
    record SavedStart(long startedMicros) implements SavedItem {}

    /** A routed request that its primary has not confirmed. */
    record SavedRoute(long requestId, ServerId primary) implements SavedItem {}

    private final IntervalDeployment deployment;
    private final Context context;
    private final HintTable hintTable;
    private final HostSelector hostSelector;
    private final Primary primary;
    private final LeaseGrantor grantor;

    private final LoopbackSender<IntervalMessage> loopback;

    /** The time-outs that are set. A context cannot list its timers, and a successor must set them again. */
    private final Set<RouteTimeout> unconfirmedRoutes = new LinkedHashSet<>();

    private long startedMicros;

    IntervalHost(IntervalDeployment deployment, Context context) {
        this.deployment = deployment;
        this.context = context;
        this.loopback = new LoopbackSender<>(context, this::handle);
        this.startedMicros = context.nowMicros();
        IntervalCache<ReservationId> cache =
                new IntervalCache<>(deployment.hosts().capacityOf(context.self()));
        this.hintTable = new HintTable(deployment, context, cache);
        this.hostSelector = new HostSelector(deployment, context, cache, hintTable);
        this.primary = new Primary(deployment, context, hostSelector, this::send);
        this.grantor = new LeaseGrantor(
                context, deployment, this::send, cache, IntervalMetrics.INTERVAL_BYTES, hostSelector::nextHostFor);
    }

    @Override
    public void onStart(List<ServerId> others) {
        // This is no change of membership, which would discard the hints of a predecessor and repeat its notices.
        others.forEach(other -> hostSelector.setServerUp(other, true));
    }

    @Override
    public List<SavedItem> saveStore() {
        return List.of();
    }

    @Override
    public List<SavedItem> handOver() {
        List<SavedItem> items = new ArrayList<>();
        items.add(new SavedStart(startedMicros));
        unconfirmedRoutes.forEach(route -> items.add(new SavedRoute(route.requestId(), route.primary())));
        items.addAll(hintTable.save());
        items.addAll(primary.save());
        items.addAll(grantor.save());
        return items;
    }

    @Override
    public void restore(List<SavedItem> items) {
        for (SavedItem item : items) {
            if (item instanceof SavedStart start) {
                startedMicros = start.startedMicros();
            } else if (item instanceof SavedRoute route) {
                awaitConfirmation(new RouteTimeout(route.requestId(), route.primary()));
            }
        }
        hintTable.restore(items);
        primary.restore(items);
        grantor.restore(items);
    }

    @Override
    public void onClient(ClientMessage message) {
        if (message instanceof Request request) {
            route(request);
        } else if (message instanceof ClientMessage.Close close) {
            primary.onClose(close.requestId());
        }
        loopback.deliverLocal();
    }

    private void route(Request request) {
        ServerId target = request.redirected() ? context.self() : hostSelector.primaryOf(request);
        if (target.equals(context.self())) {
            primary.admit(request);
        } else {
            send(target, hints -> new Route(request, context.nowMicros(), hints));
            awaitConfirmation(new RouteTimeout(request.id(), target));
        }
    }

    private void awaitConfirmation(RouteTimeout timeout) {
        unconfirmedRoutes.add(timeout);
        context.setTimeout(timeout, deployment.network().timeoutMicros());
    }

    @Override
    public void onMessage(ServerId from, Message message) {
        IntervalMessage received = (IntervalMessage) message;
        hintTable.learn(received.hints());
        handle(from, received);
        loopback.deliverLocal();
    }

    private void handle(ServerId from, IntervalMessage message) {
        if (message instanceof Route route) {
            onRoute(from, route);
        } else if (message instanceof Routed routed) {
            RouteTimeout timeout = new RouteTimeout(routed.requestId(), from);
            unconfirmedRoutes.remove(timeout);
            context.cancel(timeout);
        } else {
            grantor.onMessage(message);
            primary.leases().onMessage(from, message);
        }
    }

    private void onRoute(ServerId from, Route route) {
        // Ignore a route that was sent before this host started, because an earlier incarnation may have answered a
        // copy of it. If none did, the sender will time out and redirect the client here.
        if (route.sentMicros() < startedMicros) {
            return;
        }
        primary.admit(route.request());
        // Place the interval first, so that the confirmation's hint shows the room that is left after this request.
        loopback.deliverLocal();
        send(from, hints -> new Routed(route.request().id(), hints));
    }

    @Override
    public void onTransfer(TransferEvent event) {
        if (event instanceof TransferEvent.StreamRefused refused) {
            primary.onFeedRefused(refused.streamId(), new IntervalFeeds.Feed(refused.from(), refused.to()));
        }
        loopback.deliverLocal();
    }

    @Override
    public void onTimer(Timer timer) {
        if (timer instanceof RouteTimeout timeout) {
            unconfirmedRoutes.remove(timeout);
            // A redirect is safe: the client's connection loses nothing, and the primary ignores a request that it
            // already has.
            context.recovered(IntervalRecovery.ROUTE_TIMED_OUT);
            context.reply(new Reply.Redirect(timeout.requestId(), timeout.primary()));
        } else if (timer instanceof Primary.StreamEnd end) {
            primary.onEnd(end.requestId());
        } else if (timer instanceof LeaseRequester.OfferTimeout timeout) {
            primary.leases().onTimeout(timeout);
        } else {
            grantor.onTimer(timer);
        }
        loopback.deliverLocal();
    }

    @Override
    public void onMembership(ServerId server, boolean up) {
        hostSelector.setServerUp(server, up);
        if (deployment.isHost(server)) {
            hintTable.forget(server);
            grantor.onMembership(server, up);
        }
        if (!up) {
            primary.leases().onDown(server);
        }
        loopback.deliverLocal();
    }

    /**
     * Sends a message with hints attached, or queues it locally if it is for this host. A release to this host's own
     * grantor is applied at once instead, because the primary's next choice of a host may depend on the freed memory.
     */
    private void send(ServerId to, Function<List<FreeSpaceHint>, IntervalMessage> withHints) {
        boolean toSelf = to.equals(context.self());
        IntervalMessage message = withHints.apply(toSelf ? List.of() : hintTable.hintsFor(to));
        if (toSelf && message instanceof IntervalMessage.Release) {
            grantor.onMessage(message);
        } else {
            loopback.send(to, message);
        }
    }

    @Override
    public List<String> describe() {
        StateLines lines = new StateLines();
        lines.add(
                "holds intervals of",
                grantor.terms(),
                terms -> terms.amount() + " bytes for "
                        + deployment.nameOf(terms.claim().owner()));
        lines.add("is primary of", primary.registry().all(), stream -> stream.describe(deployment));
        lines.add(
                "has hints of room for",
                hintTable.recentHints(),
                hint -> hint.roomBytes() + " bytes at " + deployment.nameOf(hint.host()));
        return lines.toList();
    }

    LeaseGrantor grantor() {
        return grantor;
    }

    boolean hasUndeliveredMessages() {
        return loopback.hasUndelivered();
    }

    Primary primary() {
        return primary;
    }
}
