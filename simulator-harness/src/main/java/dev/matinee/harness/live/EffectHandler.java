package dev.matinee.harness.live;

import dev.matinee.core.store.Holding;
import dev.matinee.harness.metrics.Parcel;
import dev.matinee.harness.metrics.Recorder;
import dev.matinee.node.Effect;
import dev.matinee.node.Ticket;
import dev.matinee.node.ToDriver;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;

/** Acts on a server's report. Measurements and replies are the same on every live stage; a subclass does the rest. */
abstract class EffectHandler {
    private final Recorder recorder;

    EffectHandler(Recorder recorder) {
        this.recorder = recorder;
    }

    abstract void onSent(Effect.Sent sent, Parcel parcel);

    abstract void onReply(ServerId server, Reply reply);

    abstract void onTimeoutSet(ServerId server, Effect.TimeoutSet timeout);

    abstract void onAlarmSet(ServerId server, Effect.AlarmSet alarm);

    abstract void onCancelled(Ticket ticket);

    final void apply(ToDriver.Report report, long nowMicros) {
        ServerId server = report.server();
        for (Effect effect : report.effects()) {
            if (effect instanceof Effect.Sent sent) {
                onSent(sent, new Parcel(server, sent.to(), sent.wireType(), sent.bytes(), null));
            } else if (effect instanceof Effect.Replied replied) {
                onReply(server, replied.reply());
            } else if (effect instanceof Effect.TimeoutSet timeout) {
                onTimeoutSet(server, timeout);
            } else if (effect instanceof Effect.AlarmSet alarm) {
                onAlarmSet(server, alarm);
            } else if (effect instanceof Effect.Cancelled cancelled) {
                onCancelled(cancelled.ticket());
            } else if (effect instanceof Effect.Counted counted) {
                recorder.count(counted.atMicros(), counted.counter(), counted.amount());
            } else if (effect instanceof Effect.Held held) {
                recorder.holding(nowMicros, server, new Holding(held.video(), held.bytes()));
            } else if (effect instanceof Effect.Levelled level) {
                recorder.level(nowMicros, server, level.gauge(), level.value(), level.limit());
            }
        }
    }
}
