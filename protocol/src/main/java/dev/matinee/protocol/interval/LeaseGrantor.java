package dev.matinee.protocol.interval;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.interval.Allocator;
import dev.matinee.core.measure.Gauge;
import dev.matinee.core.settings.Micros;
import dev.matinee.protocol.interval.IntervalMessage.Declined;
import dev.matinee.protocol.interval.IntervalMessage.Evicted;
import dev.matinee.protocol.interval.IntervalMessage.Offer;
import dev.matinee.protocol.interval.IntervalMessage.Placed;
import dev.matinee.protocol.interval.IntervalMessage.Release;
import dev.matinee.protocol.lease.ExpiringMap;
import dev.matinee.protocol.lease.ReservationId;
import dev.matinee.protocol.lease.RevocationSender;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.SavedItem;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Leases a host's memory, or the disk's bandwidth, to primaries. A lease lasts until its stream's end, unless the
 * primary releases it earlier or this grantor evicts it.
 *
 * <p>Each offer is decided once, and a repeated offer gets the same decision. Remembering only the granted leases would
 * not be enough: a host that has forwarded an offer might have room by the time that a copy of the offer arrives, and
 * the interval would then be held twice.
 */
final class LeaseGrantor {
    /** The stream for which the lease was granted has reached its end. */
    record Expiry(ReservationId claim) implements Timer {}

    /** A lease that this grantor holds. */
    record SavedGrant(LeaseRequest terms) implements SavedItem {}

    /** The decision on an offer, with the host to which the offer was forwarded, if any. */
    record SavedDecision(ReservationId claim, @Nullable ServerId forwardedTo, long untilMicros) implements SavedItem {}

    /** Records that an offer has been decided, and the host to which it was forwarded, if any. */
    private record Decision(Optional<ServerId> forwardedTo) {}

    /** The decision for a lease that was granted, declined or released here. Only a granted one is in {@link #held}. */
    private static final Decision NOT_FORWARDED = new Decision(Optional.empty());

    /**
     * How long a release is remembered if its offer has not been seen. A release does not say when its stream ends, but
     * it only has to be remembered until an offer that it overtook has arrived.
     */
    private static final long RELEASE_RETENTION_MICROS = 10 * Micros.MINUTE;

    private final Context context;

    private final HintedSender sender;
    private final Allocator<ReservationId> allocator;
    private final Gauge usageGauge;

    /** Gives the host to forward an offer to, or empty if there is none. */
    private final Function<LeaseRequest, Optional<ServerId>> nextHost;

    /** The terms of the leases that are held, oldest first. */
    private final Map<ReservationId, LeaseRequest> held = new LinkedHashMap<>();

    private final ExpiringMap<ReservationId, Decision> decisions;

    private final RevocationSender evictions;

    LeaseGrantor(
            Context context,
            IntervalDeployment deployment,
            HintedSender sender,
            Allocator<ReservationId> allocator,
            Gauge usageGauge,
            Function<LeaseRequest, Optional<ServerId>> nextHost) {
        this.context = context;
        this.evictions = new RevocationSender(
                context,
                deployment.network(),
                leaseId -> sender.send(leaseId.owner(), hints -> new Evicted(leaseId, hints)));
        this.sender = sender;
        this.decisions = new ExpiringMap<>(
                deployment.isHost(context.self()) ? deployment.hosts().size() : 1);
        this.allocator = allocator;
        this.usageGauge = usageGauge;
        this.nextHost = nextHost;
    }

    void onMessage(IntervalMessage message) {
        if (message instanceof Offer offer) {
            onOffer(offer.terms());
        } else if (message instanceof Release release) {
            onRelease(release.claim());
        }
    }

    private void onOffer(LeaseRequest leaseRequest) {
        ReservationId leaseId = leaseRequest.claim();
        Decision decision = decisions.get(leaseId);
        if (decision == null) {
            decision = decide(leaseRequest);
            decisions.put(leaseId, decision, context.nowMicros(), leaseRequest.untilMicros());
        }
        if (held.containsKey(leaseId)) {
            sender.send(leaseId.owner(), hints -> new Placed(leaseId, hints));
        } else if (decision.forwardedTo().isPresent()) {
            sender.send(decision.forwardedTo().get(), hints -> new Offer(leaseRequest, hints));
        } else {
            sender.send(leaseId.owner(), hints -> new Declined(leaseId, hints));
        }
    }

    private Decision decide(LeaseRequest leaseRequest) {
        if (leaseRequest.untilMicros() <= context.nowMicros()) {
            return NOT_FORWARDED;
        }
        Allocator.Admission<ReservationId> admission = allocator.offer(leaseRequest.claim(), leaseRequest.amount());
        if (!admission.accepted()) {
            Optional<ServerId> forwardTo = leaseRequest.forwardable() ? nextHost.apply(leaseRequest) : Optional.empty();
            forwardTo.ifPresent(host -> context.count(IntervalMetrics.FORWARDS));
            return new Decision(forwardTo);
        }
        admission.victim().ifPresent(victim -> {
            context.count(IntervalMetrics.EVICTIONS);
            evict(victim);
        });
        hold(leaseRequest);
        updateGauge();
        return NOT_FORWARDED;
    }

    private void hold(LeaseRequest leaseRequest) {
        held.put(leaseRequest.claim(), leaseRequest);
        context.setAlarm(new Expiry(leaseRequest.claim()), leaseRequest.untilMicros());
    }

    /**
     * Frees a lease, and repeats a notice to its primary until the primary confirms it. A primary that has not had the
     * notice still relies on the lease.
     */
    private void evict(ReservationId leaseId) {
        long expiryMicros = requireNonNull(held.get(leaseId)).untilMicros();
        free(leaseId);
        evictions.add(leaseId, expiryMicros);
    }

    private void onRelease(ReservationId leaseId) {
        Decision decision = decisions.get(leaseId);
        if (decision != null) {
            // The primary may not know the holder yet, so the release follows the offer along its chain.
            decision.forwardedTo().ifPresent(host -> sender.send(host, hints -> new Release(leaseId, hints)));
        }
        decisions.put(leaseId, NOT_FORWARDED, context.nowMicros(), context.nowMicros() + RELEASE_RETENTION_MICROS);
        end(leaseId);
    }

    void onTimer(Timer timer) {
        if (timer instanceof Expiry expiry) {
            end(expiry.claim());
        } else if (timer instanceof RevocationSender.Remind reminder) {
            context.recovered(IntervalRecovery.EVICTION_REPEATED);
            evictions.remind(reminder.claim());
        }
    }

    /** Evicts the leases of a primary that goes down. If the primary was only suspected, it is told when it is back. */
    void onMembership(ServerId server, boolean up) {
        evictions.onMembership(server, up);
        if (!up) {
            for (ReservationId leaseId : RevocationSender.ownedBy(server, held.keySet())) {
                context.recovered(IntervalRecovery.ORPHAN_FREED);
                evict(leaseId);
            }
        }
    }

    private void end(ReservationId leaseId) {
        free(leaseId);
        evictions.remove(leaseId);
        context.cancel(new Expiry(leaseId));
    }

    private void free(ReservationId leaseId) {
        if (held.remove(leaseId) != null) {
            allocator.release(leaseId);
            updateGauge();
        }
    }

    private void updateGauge() {
        context.level(usageGauge, allocator.used(), allocator.capacity());
    }

    List<SavedItem> save() {
        List<SavedItem> items = new ArrayList<>();
        held.values().forEach(terms -> items.add(new SavedGrant(terms)));
        for (ExpiringMap.Entry<ReservationId, Decision> entry : decisions.entries()) {
            items.add(new SavedDecision(entry.key(), entry.value().forwardedTo().orElse(null), entry.untilMicros()));
        }
        items.addAll(evictions.save());
        return items;
    }

    void restore(List<SavedItem> items) {
        for (SavedItem item : items) {
            if (item instanceof SavedGrant grant) {
                // The leases fitted together before, so none is evicted. They come oldest first, which gives the
                // allocator the same order of eviction.
                allocator.offer(grant.terms().claim(), grant.terms().amount());
                hold(grant.terms());
            } else if (item instanceof SavedDecision saved) {
                Decision decision = new Decision(Optional.ofNullable(saved.forwardedTo()));
                decisions.restore(saved.claim(), decision, saved.untilMicros());
            }
        }
        evictions.restore(items, Expiry::new);
        updateGauge();
    }

    Set<ReservationId> held() {
        return Collections.unmodifiableSet(held.keySet());
    }

    Optional<LeaseRequest> termsOf(ReservationId leaseId) {
        return Optional.ofNullable(held.get(leaseId));
    }

    Collection<LeaseRequest> terms() {
        return Collections.unmodifiableCollection(held.values());
    }

    boolean isEvicting(ReservationId leaseId) {
        return evictions.isUnconfirmed(leaseId);
    }

    /** Returns whether the allocator has in use exactly what the leases add up to. */
    boolean accountsForAllocator() {
        long leased = 0;
        for (LeaseRequest terms : held.values()) {
            leased += terms.amount();
        }
        return leased == allocator.used();
    }
}
