package dev.matinee.node.host;

import dev.matinee.core.measure.Counter;
import dev.matinee.core.measure.Gauge;
import dev.matinee.core.store.Holding;
import dev.matinee.node.message.ToProxy;
import dev.matinee.protocol.runtime.Delivery;
import dev.matinee.protocol.runtime.ServerHost;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import dev.matinee.protocol.transfer.TransferOrder;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.apache.pekko.actor.typed.javadsl.TimerScheduler;

/**
 * Provides the clock, timers and transport of one server inside a {@link ProxyActor}. The media clock and the network
 * clock are both the wall clock, unless a run speeds the former up.
 *
 * <p>Replies, orders and the store's changes go to the HTTP side of the proxy. Measurements go only to the
 * {@link DriverHooks}, because that side counts the bytes where it moves them.
 */
final class ProxyServerHost implements ServerHost {
    /** What the actor is sent when a timer is due. It is also the key by which the timer is cancelled. */
    record TimerDue(ServerId server, Timer timer) {}

    private final ServerId self;
    private final LongSupplier clock;
    private final TimerScheduler<Object> timers;
    private final Consumer<ToProxy.PeerMessage> transport;
    private final ProxyActorClient client;

    ProxyServerHost(
            ServerId self,
            LongSupplier clock,
            TimerScheduler<Object> timers,
            Consumer<ToProxy.PeerMessage> transport,
            ProxyActorClient client) {
        this.self = self;
        this.clock = clock;
        this.timers = timers;
        this.transport = transport;
        this.client = client;
    }

    @Override
    public long nowMicros() {
        return (long) ((double) clock.getAsLong() * client.hooks().speed());
    }

    @Override
    public void transmit(ServerId to, Message message, Delivery delivery) {
        client.hooks().onMessage(self, to, message, delivery.copies() == 0);
        if (delivery.copies() > 0) {
            transport.accept(new ToProxy.PeerMessage(self, to, message));
        }
    }

    @Override
    public void holdingChanged(Holding holding) {
        client.onHoldingChanged(holding);
    }

    @Override
    public void setTimeout(Timer timer, long afterMicros) {
        TimerDue due = new TimerDue(self, timer);
        timers.startSingleTimer(due, due, Duration.of(afterMicros, ChronoUnit.MICROS));
    }

    @Override
    public void setAlarm(Timer timer, long atMicros) {
        setTimeout(timer, (long) Math.ceil(
                (double) Math.max(0, atMicros - nowMicros()) / client.hooks().speed()));
    }

    @Override
    public void cancel(Timer timer) {
        timers.cancel(new TimerDue(self, timer));
    }

    /** There are never any to cancel, since the server starts once and ends with its JVM. */
    @Override
    public void cancelAllTimers() {}

    @Override
    public void reply(Reply reply) {
        client.onReply(reply);
    }

    @Override
    public void order(TransferOrder order) {
        client.onOrder(order);
    }

    @Override
    public void count(long atMicros, Counter counter, long amount) {
        client.hooks().onCount(counter, amount);
    }

    @Override
    public void setGauge(Gauge gauge, long value, long limit) {
        client.hooks().onGauge(self, gauge, value, limit);
    }
}
