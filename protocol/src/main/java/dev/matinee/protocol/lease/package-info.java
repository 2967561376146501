/**
 * The parts shared by protocols in which one server reserves space or bandwidth at another: {@code interval} and
 * {@code hierarchy}.
 *
 * <p>Read {@link ReservationId} first, which identifies one attempt to reserve something. A server that grants
 * reservations remembers its decisions in an {@link ExpiringMap}, so that a repeated message never reserves twice. If
 * it takes a reservation back, a {@link RevocationSender} makes sure that the owner finds out. One server often both
 * requests and grants a reservation, and {@link LoopbackSender} carries the messages between those two roles.
 *
 * <p>When a server moves, the map and the revocations go to its successor. A reservation keeps its id through a move,
 * so a server may own ids of an earlier incarnation.
 */
@Internal
@NullMarked
package dev.matinee.protocol.lease;

import dev.matinee.core.Internal;
import org.jspecify.annotations.NullMarked;
