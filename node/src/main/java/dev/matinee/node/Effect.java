package dev.matinee.node;

import dev.matinee.core.measure.Counter;
import dev.matinee.core.measure.Gauge;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;

/** One call of a server to its context, as the driver hears of it. */
public sealed interface Effect {

    /** A message's type and size. Its content never passes the driver. */
    record Sent(Ticket ticket, ServerId to, int wireType, int bytes, boolean lost) implements Effect {}

    /** A reply for a client; the clients live in the driver. */
    record Replied(Reply reply) implements Effect {}

    /** A timer on the network clock. */
    record TimeoutSet(Ticket ticket, long afterMicros) implements Effect {}

    /** A timer on the media clock, which the driver keeps. */
    record AlarmSet(Ticket ticket, long atMicros) implements Effect {}

    /** A timer that will not ring. */
    record Cancelled(Ticket ticket) implements Effect {}

    /** A counter went up. */
    record Counted(long atMicros, Counter counter, long amount) implements Effect {}

    /** What the server holds has changed. */
    record Held(long video, long bytes) implements Effect {}

    /** A gauge was set. */
    record Levelled(Gauge gauge, long value, long limit) implements Effect {}
}
