package dev.matinee.protocol.lease;

import dev.matinee.protocol.server.ServerId;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;

/** One server's side of the reservations of a run, as the {@link ReservationAudit} sees it. */
public interface ReservationParty {

    /** Returns the reservations that this server has granted and not freed. */
    Set<ReservationId> held();

    /** Returns whether this server has freed the reservation, and is still trying to tell its owner. */
    boolean isRevoking(ReservationId claim);

    /** Returns the reservations that this server has asked for and not given up, whether or not they are granted. */
    Collection<ReservationId> owned();

    /**
     * Passes on each of its own reservations that is granted and still needed, with the servers that have granted it.
     */
    void forEachReliance(long nowMicros, BiConsumer<ReservationId, List<ServerId>> action);

    /** Returns whether a reservation that this server holds has reached an end that needs no release. */
    boolean hasRunOut(ReservationId claim, long nowMicros);
}
