package dev.matinee.protocol.hierarchy;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.revenue.Resources;
import dev.matinee.core.revenue.Shelf;
import dev.matinee.core.settings.Micros;
import dev.matinee.protocol.claim.Claim;
import dev.matinee.protocol.claim.Recollection;
import dev.matinee.protocol.claim.Revocations;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Grant;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Revoked;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** What one server has reserved for the streams that it sends or passes on. Each claim is decided once. */
final class Reservations {
    /** No release has come, though the stream is over. */
    record Expiry(Claim claim) implements Timer {}

    /** The time that a release has to arrive in, after a stream's end. */
    static final long GRACE_MICROS = Micros.MINUTE;

    /** An ended claim has only to outlast the copies of its messages that are still under way. */
    private static final long MEMORY_MICROS = 10 * Micros.MINUTE;

    private record Hold(Grant grant, Resources.Use use, Optional<Shelf.Copy> source) {}

    private final Context context;
    private final Resources resources;
    private final Shelf shelf;
    private final Revocations revocations;
    private final Map<Claim, Hold> holds = new LinkedHashMap<>();
    private final Recollection<Claim, Boolean> ended = new Recollection<>();

    Reservations(Context context, Network network, Resources resources, Shelf shelf) {
        this.context = context;
        this.resources = resources;
        this.shelf = shelf;
        this.revocations = new Revocations(context, network, claim -> context.send(claim.owner(), new Revoked(claim)));
    }

    boolean isDecided(Claim claim) {
        return holds.containsKey(claim) || ended.get(claim) != null;
    }

    /** Reserves this server's part of the path, if it has all of it. */
    boolean reserve(Grant grant) {
        boolean isSource = grant.path().get(grant.path().size() - 1).equals(context.self());
        Resources.Use use = new Resources.Use(grant.copy().bitsPerSecond(), isSource);
        if (!resources.fit(use)) {
            remember(grant.claim());
            return false;
        }
        Optional<Shelf.Copy> source = isSource ? shelf.stored(grant.copy().id()) : Optional.empty();
        source.ifPresent(shelf::startStream);
        resources.take(use);
        holds.put(grant.claim(), new Hold(grant, use, source));
        // The proxy's own part is released by a call that cannot be lost.
        if (!grant.claim().owner().equals(context.self())) {
            context.setAlarm(new Expiry(grant.claim()), grant.untilMicros() + GRACE_MICROS);
        }
        return true;
    }

    /** The video that a claim's stream brings from above. */
    Optional<Video> passing(Claim claim) {
        return Optional.ofNullable(holds.get(claim))
                .filter(hold -> !hold.use().isSource())
                .map(hold -> hold.grant().copy());
    }

    void release(Claim claim) {
        free(claim);
        revocations.remove(claim);
        context.cancel(new Expiry(claim));
    }

    void onExpiry(Claim claim) {
        if (holds.containsKey(claim)) {
            context.recovered(HierarchyRecovery.RESERVATION_EXPIRED);
        }
        release(claim);
    }

    private void free(Claim claim) {
        remember(claim);
        Hold hold = holds.remove(claim);
        if (hold != null) {
            resources.giveBack(hold.use());
            hold.source().ifPresent(shelf::endStream);
        }
    }

    private void remember(Claim claim) {
        ended.put(claim, true, context.nowMicros(), context.nowMicros() + MEMORY_MICROS);
    }

    void onMembership(ServerId server, boolean up) {
        revocations.onMembership(server, up);
        if (!up) {
            for (Claim claim : Revocations.ownedBy(server, holds.keySet())) {
                context.recovered(HierarchyRecovery.ORPHAN_FREED);
                free(claim);
                revocations.add(claim);
            }
        }
    }

    Revocations revocations() {
        return revocations;
    }

    Set<Claim> held() {
        return Collections.unmodifiableSet(holds.keySet());
    }
}
