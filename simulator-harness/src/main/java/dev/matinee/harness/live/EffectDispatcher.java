package dev.matinee.harness.live;

import dev.matinee.core.store.Holding;
import dev.matinee.harness.engine.ClusterRuntime;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.metrics.ServerMessageInfo;
import dev.matinee.node.message.ServerEffect;
import dev.matinee.node.message.ToDriver;
import dev.matinee.protocol.server.ServerId;

/**
 * Dispatches the effects in a server's report of one step. Measurements go to the recorder and orders to the transfer
 * engine, in the same way in lockstep and in a paced run. Messages, replies and timers go to the runtime's
 * {@link EffectHandler}.
 */
record EffectDispatcher(RunRecorder recorder, ClusterRuntime.Clients clients, EffectHandler handler) {
    void dispatch(ToDriver.StepReport report, long nowMicros) {
        ServerId server = report.server();
        for (ServerEffect effect : report.effects()) {
            if (effect instanceof ServerEffect.MessageSent sent) {
                handler.onSent(sent, new ServerMessageInfo(server, sent.to(), sent.wireType(), sent.bytes(), null));
            } else if (effect instanceof ServerEffect.Replied replied) {
                handler.onReply(server, replied.reply());
            } else if (effect instanceof ServerEffect.TransferOrdered ordered) {
                clients.transfers().onOrder(server, ordered.order());
            } else if (effect instanceof ServerEffect.TimeoutSet timeout) {
                handler.onTimeoutSet(server, timeout);
            } else if (effect instanceof ServerEffect.AlarmSet alarm) {
                handler.onAlarmSet(server, alarm);
            } else if (effect instanceof ServerEffect.TimerCancelled cancelled) {
                handler.onCancelled(cancelled.eventId());
            } else if (effect instanceof ServerEffect.Counted counted) {
                recorder.count(counted.atMicros(), counted.counter(), counted.amount());
            } else if (effect instanceof ServerEffect.HoldingChanged held) {
                recorder.recordHolding(nowMicros, server, new Holding(held.video(), held.bytes()));
            } else if (effect instanceof ServerEffect.GaugeSet gaugeSet) {
                recorder.setGauge(nowMicros, server, gaugeSet.gauge(), gaugeSet.value(), gaugeSet.limit());
            }
        }
    }
}
