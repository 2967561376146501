package dev.matinee.protocol.interval;

import dev.matinee.core.interval.Space;
import dev.matinee.core.measure.Gauge;
import dev.matinee.core.settings.Micros;
import dev.matinee.protocol.claim.Claim;
import dev.matinee.protocol.claim.Recollection;
import dev.matinee.protocol.claim.Revocations;
import dev.matinee.protocol.interval.IntervalMessage.Declined;
import dev.matinee.protocol.interval.IntervalMessage.Evicted;
import dev.matinee.protocol.interval.IntervalMessage.Offer;
import dev.matinee.protocol.interval.IntervalMessage.Placed;
import dev.matinee.protocol.interval.IntervalMessage.Release;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * Lends a host's memory, or the disk's bandwidth, to the primaries' claims.
 *
 * <p>Each claim is decided once, and a repeated offer gets the same decision. Remembering only what is held would not
 * do: a host that passed an offer on might have room by the time that a copy of it arrives, and the interval would
 * then be held twice.
 */
final class Keeper {
    /** The claim's stream has ended. */
    record Expiry(Claim claim) implements Timer {}

    /** What became of a claim that is not held: the host that it was passed to, if any. */
    private record Fate(Optional<ServerId> passedTo) {}

    private static final Fate ENDED = new Fate(Optional.empty());

    /** A release says nothing of its stream's end, but only has to outlast an offer that it overtook. */
    private static final long RELEASE_MEMORY_MICROS = 10 * Micros.MINUTE;

    private final Context context;

    private final Post post;
    private final Space<Claim> space;
    private final Gauge use;
    private final Function<Terms, Optional<ServerId>> next;
    private final Set<Claim> held = new LinkedHashSet<>();
    private final Recollection<Claim, Fate> fates;

    private final Revocations evictions;

    Keeper(
            Context context,
            IntervalDeployment settings,
            Post post,
            Space<Claim> space,
            Gauge use,
            Function<Terms, Optional<ServerId>> next) {
        this.context = context;
        this.evictions = new Revocations(
                context, settings.network(), claim -> post.send(claim.owner(), hints -> new Evicted(claim, hints)));
        this.post = post;
        this.fates = new Recollection<>(
                settings.isHost(context.self()) ? settings.hosts().size() : 1);
        this.space = space;
        this.use = use;
        this.next = next;
    }

    void onMessage(IntervalMessage message) {
        if (message instanceof Offer offer) {
            onOffer(offer.terms());
        } else if (message instanceof Release release) {
            onRelease(release.claim());
        }
    }

    private void onOffer(Terms terms) {
        Claim claim = terms.claim();
        Fate fate = fates.get(claim);
        if (fate == null) {
            fate = decide(terms);
            fates.put(claim, fate, context.nowMicros(), terms.untilMicros());
        }
        if (held.contains(claim)) {
            post.send(claim.owner(), hints -> new Placed(claim, hints));
        } else if (fate.passedTo().isPresent()) {
            post.send(fate.passedTo().get(), hints -> new Offer(terms, hints));
        } else {
            post.send(claim.owner(), hints -> new Declined(claim, hints));
        }
    }

    private Fate decide(Terms terms) {
        if (terms.untilMicros() <= context.nowMicros()) {
            return ENDED;
        }
        Space.Admission<Claim> admission = space.offer(terms.claim(), terms.amount());
        if (!admission.taken()) {
            Optional<ServerId> onward = terms.forwardable() ? next.apply(terms) : Optional.empty();
            onward.ifPresent(host -> context.count(Census.FORWARDS));
            return new Fate(onward);
        }
        admission.victim().ifPresent(victim -> {
            context.count(Census.EVICTIONS);
            evict(victim);
        });
        held.add(terms.claim());
        context.setAlarm(new Expiry(terms.claim()), terms.untilMicros());
        measure();
        return ENDED;
    }

    /** Until the primary knows, its stream reads from an interval that is gone. */
    private void evict(Claim claim) {
        free(claim);
        evictions.add(claim);
    }

    private void onRelease(Claim claim) {
        Fate fate = fates.get(claim);
        if (fate != null) {
            fate.passedTo().ifPresent(host -> post.send(host, hints -> new Release(claim, hints)));
        }
        fates.put(claim, ENDED, context.nowMicros(), context.nowMicros() + RELEASE_MEMORY_MICROS);
        end(claim);
    }

    void onTimer(Timer timer) {
        if (timer instanceof Expiry expiry) {
            end(expiry.claim());
        } else if (timer instanceof Revocations.Remind reminder) {
            context.recovered(IntervalRecovery.EVICTION_REPEATED);
            evictions.remind(reminder.claim());
        }
    }

    void onMembership(ServerId server, boolean up) {
        evictions.onMembership(server, up);
        if (!up) {
            for (Claim claim : Revocations.ownedBy(server, held)) {
                context.recovered(IntervalRecovery.ORPHAN_FREED);
                evict(claim);
            }
        }
    }

    private void end(Claim claim) {
        free(claim);
        evictions.remove(claim);
        context.cancel(new Expiry(claim));
    }

    private void free(Claim claim) {
        if (held.remove(claim)) {
            space.release(claim);
            measure();
        }
    }

    private void measure() {
        context.level(use, space.used(), space.capacity());
    }

    Set<Claim> held() {
        return Collections.unmodifiableSet(held);
    }
}
