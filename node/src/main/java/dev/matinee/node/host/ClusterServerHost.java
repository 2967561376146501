package dev.matinee.node.host;

import dev.matinee.node.message.EntityMessage;
import dev.matinee.node.message.EventId;
import dev.matinee.node.message.ServerEffect;
import dev.matinee.node.message.ToServer;
import dev.matinee.node.transport.RemoteCodec;
import dev.matinee.protocol.runtime.Delivery;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.wire.MessageCodec;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.function.BiConsumer;
import org.apache.pekko.actor.typed.javadsl.TimerScheduler;

/**
 * Provides the timers and transport of one server on a cluster, inside its {@link ServerActor}.
 *
 * <p>Messages to peers are sent directly, without passing through the driver. Each gets an {@link EventId}, by which
 * the driver can follow it and, in lockstep, say when it is to be handled.
 */
final class ClusterServerHost extends EffectCollector {
    private final ServerId self;
    private final HostedRun run;
    private final TimerScheduler<EntityMessage> scheduler;
    private final BiConsumer<Duration, Runnable> runLater;

    ClusterServerHost(
            ServerId self,
            HostedRun run,
            TimerScheduler<EntityMessage> scheduler,
            BiConsumer<Duration, Runnable> runLater) {
        super(self);
        this.self = self;
        this.run = run;
        this.scheduler = scheduler;
        this.runLater = runLater;
    }

    @Override
    public void transmit(ServerId to, Message message, Delivery delivery) {
        EventId id = nextEventId();
        MessageCodec codec = RemoteCodec.get();
        int bytes = codec.size(message);
        int copies = run.router().isCutOffFrom(to) ? 0 : delivery.copies();
        add(new ServerEffect.MessageSent(id, to, codec.wireIdOf(message), bytes, copies == 0));
        ToServer.PeerMessage envelope = new ToServer.PeerMessage(to, id, nowMicros(), message);
        for (int copy = 0; copy < copies; copy++) {
            if (delivery.delayMicros() == 0) {
                run.router().send(envelope, bytes);
            } else {
                runLater.accept(
                        Duration.of(delivery.delayMicros(), ChronoUnit.MICROS),
                        () -> run.router().send(envelope, bytes));
            }
        }
    }

    /** In lockstep the driver keeps both clocks. In a paced run, a time-out runs on this JVM's wall clock. */
    @Override
    void onTimeoutSet(EventId id, long afterMicros) {
        if (!run.lockstep()) {
            Duration delay = Duration.of(afterMicros, ChronoUnit.MICROS);
            scheduler.startSingleTimer(id, new ToServer.Release(self, id, nowMicros()), delay);
        }
    }

    @Override
    void onCancelled(EventId id) {
        scheduler.cancel(id);
    }
}
