package dev.matinee.harness.metrics;

import dev.matinee.core.measure.Gauge;
import dev.matinee.core.store.Holding;
import dev.matinee.harness.player.PlaybackSpan;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import java.util.List;

/** Receives the individual messages and answers of a run, warm-up included, for reports that need more than totals. */
public interface RunListener {
    /** Called for each message: when it is sent, or for a reply, when it reaches the client. */
    void onMessage(MessageEvent event);

    /** Called when the request of an arrival gets its answer. Requests for the rest of a video are not reported. */
    default void onAnswer(long arrivalMicros, Reply.Answer answer, long waitedMicros) {}

    /** Called when a client has all its bytes, with the time to its first byte and the time from there to its last. */
    default void onDownload(long arrivalMicros, long firstByteMicros, long transferMicros) {}

    /** Called at the end of each period in which video on the links was counted. */
    default void onTraffic(LinkTraffic traffic) {}

    /** Called when a span of a viewer's time has ended. */
    default void onPlayback(PlaybackSpan span) {}

    /** Called just before a step of the scenario's script is taken. */
    default void onStep(long atMicros, String text, boolean isFault) {}

    /** Called when a server starts or stops, which it also does to move. */
    default void onServer(long atMicros, ServerId server, boolean isRunning) {}

    /** Called when a running server announces a change of its contents. */
    default void onHolding(ServerId server, Holding holding) {}

    /** Called when a running server sets a gauge. */
    default void onGauge(ServerId server, Gauge gauge, long value, long limit) {}

    /** Returns the listeners of the run without faults, with which a run that has faults is compared. */
    default List<RunListener> baselineListeners() {
        return List.of();
    }
}
