package dev.matinee.protocol.interval;

import static java.util.Objects.requireNonNull;

import dev.matinee.protocol.interval.IntervalMessage.Declined;
import dev.matinee.protocol.interval.IntervalMessage.Evicted;
import dev.matinee.protocol.interval.IntervalMessage.Offer;
import dev.matinee.protocol.interval.IntervalMessage.Placed;
import dev.matinee.protocol.interval.IntervalMessage.Release;
import dev.matinee.protocol.lease.ReservationId;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.SavedItem;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A primary's side of its leases. It sends each offer, repeats it after a time-out, and hides late and repeated replies
 * from the {@link Primary}, which hears at most once that a lease was granted and at most once that it was lost. A
 * lease is lost if it is declined or evicted, if its offer gets no reply, or if its grantor goes down.
 */
final class LeaseRequester {
    /** The offer of this lease has had no reply in time. */
    record OfferTimeout(ReservationId claim) implements Timer {}

    /** A {@link Lease} of the stream with this request id. The holder is null while the offer is pending. */
    record SavedLease(
            long requestId,
            LeaseRequest terms,
            ServerId offeredTo,
            int tries,
            @Nullable ServerId holder) implements SavedItem {}

    /** The serial number of the latest lease. The successor counts on from it, so a move changes no message's size. */
    record SavedSerial(long lastSerial) implements SavedItem {}

    /** An interval gets few tries, because the viewer is waiting and the stream can use the disk instead. */
    private static final int INTERVAL_TRIES = 2;

    /** The disk gets more tries, because giving up on it refuses or interrupts the stream. */
    private static final int DISK_TRIES = 4;

    private final IntervalDeployment deployment;
    private final Context context;
    private final HintedSender sender;
    private final Consumer<Lease> onGranted;
    private final Consumer<Lease> onLost;
    private final Map<ReservationId, Lease> byId = new LinkedHashMap<>();
    private final HostSelector hostSelector;
    private long lastSerial;

    LeaseRequester(
            IntervalDeployment deployment,
            Context context,
            HostSelector hostSelector,
            HintedSender sender,
            Consumer<Lease> onGranted,
            Consumer<Lease> onLost) {
        this.hostSelector = hostSelector;
        this.deployment = deployment;
        this.context = context;
        this.sender = sender;
        this.onGranted = onGranted;
        this.onLost = onLost;
    }

    /**
     * Offers a new lease to the grantor, and returns it while still pending. {@link LeaseRequest} explains the terms.
     */
    Lease open(StreamState stream, ServerId grantor, long amount, long order, boolean forwardable) {
        ReservationId leaseId = new ReservationId(context.self(), context.incarnation(), ++lastSerial);
        Lease lease =
                new Lease(stream, new LeaseRequest(leaseId, amount, stream.endMicros, order, forwardable), grantor);
        byId.put(leaseId, lease);
        offer(lease);
        return lease;
    }

    private void offer(Lease lease) {
        lease.tries++;
        sender.send(lease.offeredTo, hints -> new Offer(lease.request, hints));
        awaitReply(lease);
    }

    private void awaitReply(Lease lease) {
        Network network = deployment.network();
        // A forwardable offer may visit every host before one replies.
        long chainMicros = lease.request.forwardable() ? deployment.hosts().size() * network.slowestMicros() : 0;
        context.setTimeout(timeoutOf(lease), network.timeoutMicros() + chainMicros);
    }

    void onTimeout(OfferTimeout timeout) {
        Lease lease = requireNonNull(byId.get(timeout.claim()));
        if (lease.tries < (deployment.isHost(lease.offeredTo) ? INTERVAL_TRIES : DISK_TRIES)) {
            context.recovered(IntervalRecovery.OFFER_REPEATED);
            offer(lease);
        } else {
            context.recovered(IntervalRecovery.OFFER_ABANDONED);
            abandon(lease);
        }
    }

    void onMessage(ServerId from, IntervalMessage message) {
        if (message instanceof Placed placed) {
            onPlaced(from, placed.claim());
        } else if (message instanceof Declined declined) {
            onDropped(from, declined.claim());
        } else if (message instanceof Evicted evicted) {
            sendRelease(from, evicted.claim());
            onDropped(from, evicted.claim());
        }
    }

    private void onPlaced(ServerId from, ReservationId leaseId) {
        Lease lease = byId.get(leaseId);
        if (lease != null && lease.holder == null && !hostSelector.isUp(from)) {
            // The grantor is already reported as down, so there would be no further report if it really failed.
            abandon(lease);
        } else if (lease != null && lease.holder == null) {
            lease.holder = from;
            context.cancel(timeoutOf(lease));
            onGranted.accept(lease);
        } else if (lease == null || !from.equals(lease.holder)) {
            // The lease has ended, or another server holds it, so this grant is not needed.
            sendRelease(from, leaseId);
        }
    }

    private void onDropped(ServerId from, ReservationId leaseId) {
        Lease lease = byId.get(leaseId);
        if (lease != null && (lease.holder == null || from.equals(lease.holder))) {
            forget(lease);
            onLost.accept(lease);
        }
    }

    /**
     * Gives up the leases of a server that has gone down. Every pending forwardable offer is given up too, because that
     * server may have taken it before losing its state.
     */
    void onDown(ServerId server) {
        List<Lease> lost = byId.values().stream()
                .filter(lease ->
                        lease.grantor().equals(server) || (lease.holder == null && lease.request.forwardable()))
                .toList();
        for (Lease lease : lost) {
            // Handling one loss can end a stream, and so end the lease of the stream behind it too.
            if (byId.containsKey(lease.request.claim())) {
                context.recovered(IntervalRecovery.KEEPER_LOST);
                abandon(lease);
            }
        }
    }

    private void abandon(Lease lease) {
        release(lease);
        onLost.accept(lease);
    }

    /** Ends a lease before its stream's end, and tells the grantor. */
    void release(Lease lease) {
        forget(lease);
        sendRelease(lease.grantor(), lease.request.claim());
    }

    /**
     * Drops a lease without telling the grantor. That is enough at a stream's end, when the lease expires by itself.
     */
    void forget(Lease lease) {
        byId.remove(lease.request.claim());
        context.cancel(timeoutOf(lease));
    }

    private void sendRelease(ServerId grantor, ReservationId leaseId) {
        sender.send(grantor, hints -> new Release(leaseId, hints));
    }

    private static OfferTimeout timeoutOf(Lease lease) {
        return new OfferTimeout(lease.request.claim());
    }

    List<SavedItem> save() {
        List<SavedItem> items = new ArrayList<>();
        items.add(new SavedSerial(lastSerial));
        for (Lease lease : byId.values()) {
            long requestId = lease.stream.request.id();
            items.add(new SavedLease(requestId, lease.request, lease.offeredTo, lease.tries, lease.holder));
        }
        return items;
    }

    /** Gives a predecessor's leases back to their streams, which must be in the registry already. */
    void restore(List<SavedItem> items, StreamRegistry registry) {
        for (SavedItem item : items) {
            if (item instanceof SavedSerial serial) {
                lastSerial = serial.lastSerial();
            } else if (item instanceof SavedLease saved) {
                restoreLease(saved, registry.find(saved.requestId()).orElseThrow());
            }
        }
    }

    private void restoreLease(SavedLease saved, StreamState stream) {
        Lease lease = new Lease(stream, saved.terms(), saved.offeredTo());
        lease.tries = saved.tries();
        lease.holder = saved.holder();
        byId.put(lease.request.claim(), lease);
        if (deployment.isHost(lease.offeredTo)) {
            stream.intervalLease = lease;
        } else {
            stream.diskLease = lease;
        }
        if (lease.holder == null) {
            awaitReply(lease);
        }
    }

    /** Returns a read-only view of the leases that are pending or granted. */
    Map<ReservationId, Lease> byId() {
        return Collections.unmodifiableMap(byId);
    }
}
