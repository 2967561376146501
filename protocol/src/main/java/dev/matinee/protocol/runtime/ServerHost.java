package dev.matinee.protocol.runtime;

import dev.matinee.core.measure.Counter;
import dev.matinee.core.measure.Gauge;
import dev.matinee.core.store.Holding;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import dev.matinee.protocol.transfer.TransferOrder;

/**
 * What a runtime provides to one {@link HostedServer}: a clock, timers, transports for messages and for video, and a
 * place for measurements.
 *
 * <p>The state machine's calls to its {@link Context} end here, and mean what that interface says. When a timer is
 * due, the runtime passes it to {@link HostedServer#fire}.
 */
public interface ServerHost {
    /** Returns the media time, which must stand still while the server handles one input. */
    long nowMicros();

    /** Counts the message, and carries as many copies of it as the delivery says, which may be none. */
    void transmit(ServerId to, Message message, Delivery delivery);

    void reply(Reply reply);

    /** Moves video. The host reports back with a {@link ServerEvent.FromTransfer}, but never during this call. */
    void order(TransferOrder order);

    /** Sets a timer on the network clock, in place of any equal one. */
    void setTimeout(Timer timer, long afterMicros);

    /** Sets a timer on the media clock, in place of any equal one. */
    void setAlarm(Timer timer, long atMicros);

    void cancel(Timer timer);

    /** Called when the server stops or starts, so that no timer of one incarnation fires in the next. */
    void cancelAllTimers();

    /** Adds to a counter, for a request that was made at this media time. */
    void count(long atMicros, Counter counter, long amount);

    void setGauge(Gauge gauge, long value, long limit);

    void holdingChanged(Holding holding);
}
