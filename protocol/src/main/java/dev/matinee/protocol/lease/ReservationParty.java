package dev.matinee.protocol.lease;

import dev.matinee.protocol.server.ServerId;
import java.util.Collection;
import java.util.List;
import java.util.Set;

/** One server's side of the reservations of a run, as the {@link ReservationAudit} sees it. */
public interface ReservationParty {

    /** Returns the reservations that this server has granted and not freed. */
    Set<ReservationId> held();

    /** Returns whether this server has freed the reservation, and is still trying to tell its owner. */
    boolean isRevoking(ReservationId claim);

    /** Returns the reservations that this server has asked for and not given up, whether or not they are granted. */
    Collection<ReservationId> owned();

    boolean owns(ReservationId claim);

    /** Returns the servers whose grant of one of its own reservations this server still needs at this media time. */
    List<ServerId> reliedOnFor(ReservationId claim, long nowMicros);

    /** Returns whether a reservation that this server holds has reached an end that needs no release. */
    boolean hasRunOut(ReservationId claim, long nowMicros);
}
