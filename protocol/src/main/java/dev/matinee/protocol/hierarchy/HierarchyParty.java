package dev.matinee.protocol.hierarchy;

import dev.matinee.protocol.lease.ReservationId;
import dev.matinee.protocol.lease.ReservationParty;
import dev.matinee.protocol.server.ServerId;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/** A server of the tree, as the {@link ReservationAudit} sees it. */
record HierarchyParty(TreeServer server) implements ReservationParty {

    @Override
    public Set<ReservationId> held() {
        return server.reservations().held();
    }

    @Override
    public boolean isRevoking(ReservationId claim) {
        return server.reservations().revocations().isUnconfirmed(claim);
    }

    @Override
    public Collection<ReservationId> owned() {
        Set<ReservationId> ofStreams = server.streams().byReservation().keySet();
        List<ReservationId> ofUploads = server.uploader().claims();
        return ofUploads.isEmpty()
                ? ofStreams
                : Stream.concat(ofStreams.stream(), ofUploads.stream()).toList();
    }

    /** An upload's reservation can expire under it if its server is paused, so only streams are checked. */
    @Override
    public void forEachReliance(long nowMicros, BiConsumer<ReservationId, List<ServerId>> action) {
        server.streams().byReservation().forEach((claim, stream) -> {
            if (stream.endMicros > nowMicros) {
                action.accept(claim, stream.path);
            }
        });
    }

    /** A proxy releases every path, even that of a stream which has played to its end. */
    @Override
    public boolean hasRunOut(ReservationId claim, long nowMicros) {
        return false;
    }
}
