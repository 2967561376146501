package dev.matinee.harness.live;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.measure.Metrics;
import dev.matinee.harness.clock.EventQueue;
import dev.matinee.harness.engine.ClusterRuntime;
import dev.matinee.harness.engine.ServerExecutor;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.metrics.ServerMessageInfo;
import dev.matinee.harness.network.SimulatedNetwork;
import dev.matinee.node.message.EventId;
import dev.matinee.node.message.ServerEffect;
import dev.matinee.node.message.ToDriver;
import dev.matinee.node.message.ToServer;
import dev.matinee.protocol.runtime.Delivery;
import dev.matinee.protocol.runtime.ServerEvent;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import java.util.HashMap;
import java.util.Map;

/**
 * Executes state machines on a cluster, one step at a time.
 *
 * <p>Messages travel from server to server, and wait at their receivers. Each server reports only their types and
 * sizes. From those reports the driver fills its event queue as a simulation would, and when an event is due it
 * releases that one message or timer and waits for the report of the step. So no pause of a JVM can cause a time-out.
 */
final class LockstepExecutor implements ServerExecutor, EffectHandler {
    private final DriverSession session;
    private final SimulatedNetwork network;
    private final EventQueue clock;
    private final EffectDispatcher effects;
    private final Map<EventId, EventQueue.Event> timers = new HashMap<>();

    LockstepExecutor(
            DriverSession session, SimulatedNetwork network, RunRecorder recorder, ClusterRuntime.Clients clients) {
        this.session = session;
        this.network = network;
        this.clock = network.clock();
        this.effects = new EffectDispatcher(recorder, clients, this);
    }

    @Override
    public void handle(ServerId server, ServerEvent event) {
        session.deliver(server, clock.nowMicros(), event);
        awaitStep();
    }

    /** Tells a server to handle a message or timer that it is holding, and waits until it has. */
    private void release(ServerId server, EventId eventId) {
        timers.remove(eventId);
        session.send(new ToServer.Release(server, eventId, clock.nowMicros()));
        awaitStep();
    }

    private void awaitStep() {
        ToDriver.StepReport part;
        do {
            part = session.awaitNext(ToDriver.StepReport.class);
            effects.dispatch(part, clock.nowMicros());
        } while (!part.isLastPart());
    }

    @Override
    public void onSent(ServerEffect.MessageSent sent, ServerMessageInfo info) {
        network.sendBetweenServers(
                info, new Delivery(sent.lost() ? 0 : 1, 0), () -> release(sent.to(), sent.eventId()));
    }

    @Override
    public void onReply(ServerId server, Reply reply) {
        network.sendToClient(server, reply);
    }

    @Override
    public void onTimeoutSet(ServerId server, ServerEffect.TimeoutSet timeout) {
        timers.put(timeout.eventId(), clock.after(timeout.afterMicros(), () -> release(server, timeout.eventId())));
    }

    @Override
    public void onAlarmSet(ServerId server, ServerEffect.AlarmSet alarm) {
        timers.put(alarm.eventId(), clock.at(alarm.atMicros(), () -> release(server, alarm.eventId())));
    }

    @Override
    public void onCancelled(EventId eventId) {
        requireNonNull(timers.remove(eventId)).cancel();
    }

    @Override
    public Metrics wireMetrics() {
        return session.wireMetrics();
    }

    @Override
    public void close() {
        session.close();
    }
}
