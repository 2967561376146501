package dev.matinee.harness.metrics;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.measure.Gauge;
import dev.matinee.core.store.Holding;
import dev.matinee.harness.player.PlaybackSpan;
import dev.matinee.protocol.ProtocolRegistry;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.wire.WireType;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Passes the messages and answers of a run to its {@link RunListener}s. Most runs have no listener, and then no
 * {@link MessageEvent} is built.
 */
final class ListenerNotifier {
    private final List<RunListener> listeners;
    private final Map<Integer, String> labelsByWireType = new HashMap<>();

    ListenerNotifier(List<RunListener> listeners) {
        this.listeners = listeners;
        if (!listeners.isEmpty()) {
            ProtocolRegistry.wireTypes().forEach(type -> labelsByWireType.put(type.id(), type.label()));
        }
    }

    void onAnswer(long arrivalMicros, Reply.Answer answer, long waitedMicros) {
        for (RunListener listener : listeners) {
            listener.onAnswer(arrivalMicros, answer, waitedMicros);
        }
    }

    void onDownload(long arrivalMicros, long firstByteMicros, long transferMicros) {
        for (RunListener listener : listeners) {
            listener.onDownload(arrivalMicros, firstByteMicros, transferMicros);
        }
    }

    void onPlayback(PlaybackSpan span) {
        for (RunListener listener : listeners) {
            listener.onPlayback(span);
        }
    }

    void onStep(long atMicros, String text, boolean isFault) {
        listeners.forEach(listener -> listener.onStep(atMicros, text, isFault));
    }

    void onServer(long atMicros, ServerId server, boolean isRunning) {
        listeners.forEach(listener -> listener.onServer(atMicros, server, isRunning));
    }

    void onHolding(ServerId server, Holding holding) {
        for (RunListener listener : listeners) {
            listener.onHolding(server, holding);
        }
    }

    void onGauge(ServerId server, Gauge gauge, long value, long limit) {
        for (RunListener listener : listeners) {
            listener.onGauge(server, gauge, value, limit);
        }
    }

    void onTraffic(LinkTraffic traffic) {
        listeners.forEach(listener -> listener.onTraffic(traffic));
    }

    void onClientMessage(long nowMicros, int from, int to, long request, Object content, int bytes) {
        if (!listeners.isEmpty()) {
            String type = WireType.labelOf(content.getClass());
            publish(new MessageEvent(nowMicros, from, to, type, bytes, false, request, Optional.of(content)));
        }
    }

    void onServerMessage(long nowMicros, ServerMessageInfo info, boolean lost, long request) {
        if (!listeners.isEmpty()) {
            publish(new MessageEvent(
                    nowMicros,
                    info.from().index(),
                    info.to().index(),
                    requireNonNull(labelsByWireType.get(info.wireType())),
                    info.bytes(),
                    lost,
                    request,
                    Optional.ofNullable(info.content())));
        }
    }

    private void publish(MessageEvent event) {
        listeners.forEach(listener -> listener.onMessage(event));
    }
}
