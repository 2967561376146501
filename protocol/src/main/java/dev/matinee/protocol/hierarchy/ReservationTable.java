package dev.matinee.protocol.hierarchy;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.hierarchy.ReplicaStore;
import dev.matinee.core.hierarchy.ServerResources;
import dev.matinee.core.settings.Micros;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Grant;
import dev.matinee.protocol.hierarchy.HierarchyMessage.Revoked;
import dev.matinee.protocol.lease.ExpiringMap;
import dev.matinee.protocol.lease.ReservationId;
import dev.matinee.protocol.lease.RevocationSender;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.SavedItem;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * The resources that one server has reserved for the streams that it sends or relays.
 *
 * <p>Each reservation id is decided once. An id that was refused or released is remembered for a time, so that a late
 * or repeated message cannot reserve for it again.
 */
final class ReservationTable {
    /** The stream has ended and the grace period is over, but no release has arrived. */
    record Expiry(ReservationId claim) implements Timer {}

    /**
     * A reservation that this server holds.
     *
     * @param droppedCopy the number of the dropped copy that the stream reads, or {@link #NOT_DROPPED}. A video's id
     *     would not identify the copy, because the video may have been stored and dropped again since.
     */
    record SavedReservation(Grant grant, int droppedCopy) implements SavedItem {}

    /** An id that was refused or released, and must be remembered until this media time. */
    record SavedEndedId(ReservationId claim, long untilMicros) implements SavedItem {}

    /** Stands for the number of a dropped copy if the stream is relayed, or reads a copy that is still stored. */
    private static final int NOT_DROPPED = -1;

    /** How long after a stream's end its reservation waits for a release, before it expires. */
    private static final long GRACE_MICROS = Micros.MINUTE;

    /** How long an ended id is remembered. That only has to outlast any of its messages that are still in flight. */
    private static final long ENDED_RETENTION_MICROS = 10 * Micros.MINUTE;

    /** The resources held for one stream and, if this server is its source, the stored copy that it reads. */
    private record Reservation(Grant grant, ServerResources.StreamUse use, Optional<ReplicaStore.StoredCopy> source) {}

    private final Context context;
    private final ServerResources resources;
    private final ReplicaStore replicaStore;
    private final RevocationSender revocations;
    private final Map<ReservationId, Reservation> reservations = new LinkedHashMap<>();
    private final ExpiringMap<ReservationId, Boolean> ended = new ExpiringMap<>();

    ReservationTable(Context context, Network network, ServerResources resources, ReplicaStore replicaStore) {
        this.context = context;
        this.resources = resources;
        this.replicaStore = replicaStore;
        this.revocations = new RevocationSender(
                context, network, reservationId -> context.send(reservationId.owner(), new Revoked(reservationId)));
    }

    /** Returns whether this id is reserved, or was recently refused or released. */
    boolean isDecided(ReservationId reservationId) {
        return reservations.containsKey(reservationId) || ended.get(reservationId) != null;
    }

    /** Reserves this server's part of the path if every resource suffices, and returns whether it did. */
    boolean reserve(Grant grant) {
        ServerResources.StreamUse use = useOf(grant);
        if (!resources.hasCapacityFor(use)) {
            markEnded(grant.claim());
            return false;
        }
        hold(grant, use, storedSourceOf(grant, use));
        return true;
    }

    private ServerResources.StreamUse useOf(Grant grant) {
        boolean isSource = grant.path().get(grant.path().size() - 1).equals(context.self());
        boolean endsHere =
                CopyUpload.isUpload(grant.claim()) && grant.claim().owner().equals(context.self());
        return new ServerResources.StreamUse(grant.copy().bitsPerSecond(), isSource, !endsHere);
    }

    private Optional<ReplicaStore.StoredCopy> storedSourceOf(Grant grant, ServerResources.StreamUse use) {
        return use.isSource() ? replicaStore.findStored(grant.copy().id()) : Optional.empty();
    }

    private void hold(Grant grant, ServerResources.StreamUse use, Optional<ReplicaStore.StoredCopy> source) {
        source.ifPresent(replicaStore::startStream);
        resources.reserve(use);
        reservations.put(grant.claim(), new Reservation(grant, use, source));
        // The proxy's own reservation needs no expiry, because its release is local and cannot be lost.
        if (!grant.claim().owner().equals(context.self())) {
            context.setAlarm(new Expiry(grant.claim()), expiryMicrosOf(grant));
        }
    }

    private static long expiryMicrosOf(Grant grant) {
        return grant.untilMicros() + GRACE_MICROS;
    }

    /** Returns the copy that this server relays for the reservation, or empty if it is the source or has no such id. */
    Optional<Video> relayedCopy(ReservationId reservationId) {
        return Optional.ofNullable(reservations.get(reservationId))
                .filter(reservation -> !reservation.use().isSource())
                .map(reservation -> reservation.grant().copy());
    }

    void release(ReservationId reservationId) {
        free(reservationId);
        revocations.remove(reservationId);
        context.cancel(new Expiry(reservationId));
    }

    void onExpiry(ReservationId reservationId) {
        if (reservations.containsKey(reservationId)) {
            context.recovered(HierarchyRecovery.RESERVATION_EXPIRED);
        }
        release(reservationId);
    }

    private void free(ReservationId reservationId) {
        markEnded(reservationId);
        Reservation reservation = reservations.remove(reservationId);
        if (reservation != null) {
            resources.release(reservation.use());
            reservation.source().ifPresent(replicaStore::endStream);
        }
    }

    private void markEnded(ReservationId reservationId) {
        ended.put(reservationId, true, context.nowMicros(), context.nowMicros() + ENDED_RETENTION_MICROS);
    }

    /**
     * Frees the reservations of a proxy that goes down. If the proxy was only suspected, it is told when it is back.
     */
    void onMembership(ServerId server, boolean up) {
        revocations.onMembership(server, up);
        if (!up) {
            for (ReservationId reservationId : RevocationSender.ownedBy(server, reservations.keySet())) {
                context.recovered(HierarchyRecovery.ORPHAN_FREED);
                Grant grant = requireNonNull(reservations.get(reservationId)).grant();
                free(reservationId);
                revocations.add(reservationId, expiryMicrosOf(grant));
            }
        }
    }

    List<SavedItem> handOver() {
        List<SavedItem> items = new ArrayList<>();
        Map<ReplicaStore.StoredCopy, Integer> droppedNumbers = new HashMap<>();
        for (Reservation reservation : reservations.values()) {
            int droppedCopy = reservation
                    .source()
                    .filter(copy -> copy.state() == ReplicaStore.State.DROPPED)
                    .map(copy -> droppedNumbers.computeIfAbsent(copy, unused -> droppedNumbers.size()))
                    .orElse(NOT_DROPPED);
            items.add(new SavedReservation(reservation.grant(), droppedCopy));
        }
        ended.entries().forEach(entry -> items.add(new SavedEndedId(entry.key(), entry.untilMicros())));
        items.addAll(revocations.save());
        return items;
    }

    /** Takes over a predecessor's reservations, and the dropped copies that only they still refer to. */
    void restore(List<SavedItem> items) {
        Map<Integer, ReplicaStore.StoredCopy> droppedCopies = new HashMap<>();
        for (SavedItem item : items) {
            if (item instanceof SavedReservation saved) {
                restoreReservation(saved, droppedCopies);
            } else if (item instanceof SavedEndedId endedId) {
                ended.restore(endedId.claim(), true, endedId.untilMicros());
            }
        }
        revocations.restore(items, Expiry::new);
    }

    private void restoreReservation(SavedReservation saved, Map<Integer, ReplicaStore.StoredCopy> droppedCopies) {
        Grant grant = saved.grant();
        ServerResources.StreamUse use = useOf(grant);
        if (saved.droppedCopy() == NOT_DROPPED) {
            hold(grant, use, storedSourceOf(grant, use));
        } else {
            ReplicaStore.StoredCopy dropped = droppedCopies.computeIfAbsent(
                    saved.droppedCopy(), unused -> replicaStore.restoreCopy(grant.copy(), ReplicaStore.State.DROPPED));
            hold(grant, use, Optional.of(dropped));
        }
    }

    RevocationSender revocations() {
        return revocations;
    }

    Set<ReservationId> held() {
        return Collections.unmodifiableSet(reservations.keySet());
    }

    /** Returns whether the resources in use are exactly those of the reservations. */
    boolean accountsForResources() {
        return resources.isUsedOnlyBy(
                reservations.values().stream().map(Reservation::use).toList());
    }
}
