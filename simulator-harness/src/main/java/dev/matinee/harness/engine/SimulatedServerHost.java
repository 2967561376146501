package dev.matinee.harness.engine;

import dev.matinee.core.measure.Counter;
import dev.matinee.core.measure.Gauge;
import dev.matinee.core.store.Holding;
import dev.matinee.harness.clock.EventQueue;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.metrics.ServerMessageInfo;
import dev.matinee.harness.network.SimulatedNetwork;
import dev.matinee.protocol.runtime.Delivery;
import dev.matinee.protocol.runtime.HostedServer;
import dev.matinee.protocol.runtime.ServerHost;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import dev.matinee.protocol.transfer.TransferOrder;
import dev.matinee.protocol.wire.MessageCodec;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Hosts one server in a simulation. Its messages and timers become events on the queue, and its measurements go
 * straight to the recorder. A message is encoded only to learn its size: the receiver gets the same immutable object.
 */
final class SimulatedServerHost implements ServerHost {
    private final ServerId self;
    private final SimulatedNetwork network;
    private final EventQueue clock;
    private final RunRecorder recorder;
    private final MessageCodec codec;
    private final Function<ServerId, HostedServer> servers;
    private final Consumer<TransferOrder> transferOrders;
    private final Map<Timer, EventQueue.Event> timers = new HashMap<>();

    /** The function finds the server to which a message or a timer is delivered when its event is due. */
    SimulatedServerHost(
            ServerId self,
            SimulatedNetwork network,
            RunRecorder recorder,
            MessageCodec codec,
            Function<ServerId, HostedServer> servers,
            Consumer<TransferOrder> transferOrders) {
        this.transferOrders = transferOrders;
        this.self = self;
        this.network = network;
        this.clock = network.clock();
        this.recorder = recorder;
        this.codec = codec;
        this.servers = servers;
    }

    @Override
    public long nowMicros() {
        return clock.nowMicros();
    }

    @Override
    public void transmit(ServerId to, Message message, Delivery delivery) {
        network.sendBetweenServers(
                new ServerMessageInfo(self, to, codec.wireIdOf(message), codec.size(message), message),
                delivery,
                () -> servers.apply(to).receive(self, message));
    }

    @Override
    public void reply(Reply reply) {
        network.sendToClient(self, reply);
    }

    @Override
    public void order(TransferOrder order) {
        transferOrders.accept(order);
    }

    @Override
    public void setTimeout(Timer timer, long afterMicros) {
        cancel(timer);
        timers.put(timer, clock.after(afterMicros, () -> onDue(timer)));
    }

    @Override
    public void setAlarm(Timer timer, long atMicros) {
        cancel(timer);
        timers.put(timer, clock.at(atMicros, () -> onDue(timer)));
    }

    private void onDue(Timer timer) {
        EventQueue.Event due = timers.get(timer);
        network.jvms().runWhenNotPaused(self, () -> {
            // While a paused server catches up, an earlier input can cancel or replace this timer.
            if (timers.remove(timer, due)) {
                servers.apply(self).fire(timer);
            }
        });
    }

    @Override
    public void cancel(Timer timer) {
        EventQueue.Event event = timers.remove(timer);
        if (event != null) {
            event.cancel();
        }
    }

    @Override
    public void cancelAllTimers() {
        timers.values().forEach(EventQueue.Event::cancel);
        timers.clear();
    }

    @Override
    public void count(long atMicros, Counter counter, long amount) {
        recorder.count(atMicros, counter, amount);
    }

    @Override
    public void setGauge(Gauge gauge, long value, long limit) {
        recorder.setGauge(nowMicros(), self, gauge, value, limit);
    }

    @Override
    public void holdingChanged(Holding holding) {
        recorder.recordHolding(nowMicros(), self, holding);
    }
}
