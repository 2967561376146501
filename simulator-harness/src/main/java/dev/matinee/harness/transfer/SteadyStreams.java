package dev.matinee.harness.transfer;

import dev.matinee.core.catalog.Video;
import dev.matinee.harness.topology.LinkLayout;
import dev.matinee.harness.topology.LinkPath;
import dev.matinee.harness.topology.TransferEnd;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.transfer.TransferEvent;
import dev.matinee.protocol.transfer.TransferOrder;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Carries the steady streams between servers. Such a stream is of no use below its bit rate, so it does not share a
 * link fairly: it reserves its rate on every link of its path, first come, first served, or else is refused.
 */
final class SteadyStreams {
    private record StreamKey(ServerId owner, long streamId) {}

    /** A stream that holds its rate on this path, and whose bytes have been counted up to this time. */
    private record RunningStream(TransferOrder.StartStream order, LinkPath path, long countedMicros) {}

    private final TransferRuntime runtime;
    private final TransferTimers timers;
    private final LinkMeter meter;
    private final long endMicros;
    /** By link, the bits a second that no stream has reserved. */
    private final long[] spare;

    private final Map<StreamKey, RunningStream> running = new LinkedHashMap<>();

    SteadyStreams(LinkLayout layout, long endMicros, TransferRuntime runtime, TransferTimers timers, LinkMeter meter) {
        this.runtime = runtime;
        this.timers = timers;
        this.meter = meter;
        this.endMicros = endMicros;
        this.spare = layout.capacities();
    }

    void start(ServerId owner, TransferOrder.StartStream order) {
        end(owner, order.streamId());
        LinkPath path = runtime.routes().pathOf(TransferEnd.server(order.from()), TransferEnd.server(order.to()));
        if (path.open() && path.limitedLinks().intStream().allMatch(link -> spare[link] >= order.bitsPerSecond())) {
            reserve(path, order.bitsPerSecond());
            running.put(new StreamKey(owner, order.streamId()), new RunningStream(order, path, nowMicros()));
        } else {
            timers.after(
                    0,
                    () -> runtime.report(
                            owner, new TransferEvent.StreamRefused(order.streamId(), order.from(), order.to())));
        }
    }

    void end(ServerId owner, long streamId) {
        RunningStream stream = running.remove(new StreamKey(owner, streamId));
        if (stream != null) {
            count(stream);
            reserve(stream.path(), -stream.order().bitsPerSecond());
        }
    }

    void endAllOf(ServerId owner) {
        running.keySet().stream()
                .filter(key -> key.owner().equals(owner))
                .toList()
                .forEach(key -> end(owner, key.streamId()));
    }

    /** Moves each stream whose path a cut or a healed link has changed to its new path, if that has room. */
    void reroute() {
        new LinkedHashMap<>(running).forEach((key, stream) -> {
            TransferOrder.StartStream order = stream.order();
            if (!runtime.routes()
                    .pathOf(TransferEnd.server(order.from()), TransferEnd.server(order.to()))
                    .equals(stream.path())) {
                start(key.owner(), order);
            }
        });
    }

    private void reserve(LinkPath path, long bitsPerSecond) {
        path.limitedLinks().forEach((int link) -> spare[link] -= bitsPerSecond);
    }

    /** Counts on their links the bytes that the running streams have moved since they were last counted. */
    void countAll() {
        running.replaceAll((key, stream) -> {
            count(stream);
            return new RunningStream(stream.order(), stream.path(), nowMicros());
        });
    }

    private void count(RunningStream stream) {
        meter.add(
                stream.path(),
                Video.bytesIn(
                        nowMicros() - stream.countedMicros(), stream.order().bitsPerSecond()));
    }

    /** Streams are not followed to their ends, so what they move after the last arrival is not counted. */
    private long nowMicros() {
        return Math.min(endMicros, timers.nowMicros());
    }
}
