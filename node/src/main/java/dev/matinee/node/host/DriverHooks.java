package dev.matinee.node.host;

import dev.matinee.core.measure.Counter;
import dev.matinee.core.measure.Gauge;
import dev.matinee.core.store.Holding;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.ServerId;

/**
 * What ties a serving proxy to the driver of {@code matinee run --serve}: the pace of the run, and a place for the
 * measurements of the proxy's state machines. The reports come on the thread of the proxy's actor.
 */
public interface DriverHooks {
    /** The hooks of a proxy that serves for no run. */
    DriverHooks NONE = new DriverHooks() {};

    /** Returns the seconds of media time that pass in each second of wall time. */
    default double speed() {
        return 1;
    }

    default void onMessage(ServerId from, ServerId to, Message message, boolean lost) {}

    default void onCount(Counter counter, long amount) {}

    default void onGauge(ServerId server, Gauge gauge, long value, long limit) {}

    default void onHolding(Holding holding) {}

    /** Called when this proxy takes the one with this index for dead. */
    default void onPeerDown(int proxy) {}
}
