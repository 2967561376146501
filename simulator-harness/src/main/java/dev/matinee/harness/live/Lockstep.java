package dev.matinee.harness.live;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.measure.Metrics;
import dev.matinee.harness.engine.Agenda;
import dev.matinee.harness.engine.VirtualTime;
import dev.matinee.harness.metrics.Parcel;
import dev.matinee.harness.metrics.Recorder;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.node.Effect;
import dev.matinee.node.Ticket;
import dev.matinee.node.ToDriver;
import dev.matinee.node.ToServer;
import dev.matinee.protocol.server.Cue;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.Passage;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import java.util.HashMap;
import java.util.Map;

/**
 * Real servers, one step at a time.
 *
 * <p>Messages travel from server to server, and each server reports only their types and sizes. The driver calls them
 * in the order that virtual time with no latency would, so a request settles before the next one starts, and no pause
 * of a JVM can set off a time-out.
 */
final class Lockstep extends VirtualTime {
    private final Session session;
    private final Map<Ticket, Agenda.Event> timers = new HashMap<>();
    private final EffectHandler effects;

    Lockstep(Session session, Scenario scenario, Recorder recorder, Clients clients) {
        super(scenario, Network.read(Network.withoutDelay(scenario.settings())), recorder, clients);
        this.session = session;
        this.effects = new Scheduler(recorder);
    }

    @Override
    protected void cue(ServerId server, Cue cue) {
        session.tell(server, media().nowMicros(), cue);
        awaitStep();
    }

    private void call(ServerId server, Ticket ticket) {
        timers.remove(ticket);
        session.send(new ToServer.Take(server, ticket, media().nowMicros()));
        awaitStep();
    }

    private void awaitStep() {
        effects.apply(session.next(ToDriver.Report.class), media().nowMicros());
    }

    @Override
    public Metrics wire() {
        return session.wire();
    }

    @Override
    public void close() {
        session.close();
    }

    private final class Scheduler extends EffectHandler {
        Scheduler(Recorder recorder) {
            super(recorder);
        }

        @Override
        void onSent(Effect.Sent sent, Parcel parcel) {
            carry(parcel, new Passage(sent.lost() ? 0 : 1, 0), () -> call(sent.to(), sent.ticket()));
        }

        @Override
        void onReply(ServerId server, Reply reply) {
            carry(server, reply);
        }

        @Override
        void onTimeoutSet(ServerId server, Effect.TimeoutSet timeout) {
            timers.put(timeout.ticket(), network().after(timeout.afterMicros(), () -> call(server, timeout.ticket())));
        }

        @Override
        void onAlarmSet(ServerId server, Effect.AlarmSet alarm) {
            timers.put(alarm.ticket(), media().at(alarm.atMicros(), () -> call(server, alarm.ticket())));
        }

        @Override
        void onCancelled(Ticket ticket) {
            requireNonNull(timers.remove(ticket)).cancel();
        }
    }
}
