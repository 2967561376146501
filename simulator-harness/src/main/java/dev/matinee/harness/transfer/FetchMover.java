package dev.matinee.harness.transfer;

import dev.matinee.core.catalog.Video;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.topology.TransferEnd;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.transfer.TransferEvent;
import dev.matinee.protocol.transfer.TransferOrder;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Carries out the servers' orders about their fetches, and reports to them how each pull goes. */
final class FetchMover {
    private record FetchKey(ServerId server, long fetchId) {}

    private record VideoKey(ServerId server, long video) {}

    private final TransferRuntime runtime;
    private final TransferTimers timers;
    private final ConnectionTable connections;
    private final RunRecorder recorder;
    private final PurgeModel purges;
    private final boolean timed;
    private final long originLatencyMicros;
    private final long crashedPeerMicros;
    private final Map<FetchKey, FetchBuffer> open = new LinkedHashMap<>();
    /** The latest open fetch of each video at each server, which is the one that a peer reads. */
    private final Map<VideoKey, FetchBuffer> latestByVideo = new HashMap<>();

    FetchMover(
            Scenario scenario,
            TransferRuntime runtime,
            TransferTimers timers,
            ConnectionTable connections,
            RunRecorder recorder,
            PurgeModel purges) {
        this.purges = purges;
        this.runtime = runtime;
        this.timers = timers;
        this.connections = connections;
        this.recorder = recorder;
        this.timed = scenario.links().isTimed();
        this.originLatencyMicros = scenario.originLatencyMicros();
        this.crashedPeerMicros = SilenceLimits.of(scenario).crashedMicros();
    }

    Optional<FetchBuffer> find(ServerId server, long fetchId) {
        return Optional.ofNullable(open.get(new FetchKey(server, fetchId)));
    }

    void open(ServerId server, TransferOrder.Open order) {
        find(server, order.fetchId()).ifPresent(this::close);
        FetchBuffer fetch = new FetchBuffer(server, order.fetchId(), order.video(), order.fromByte());
        open.put(new FetchKey(server, fetch.id), fetch);
        latestByVideo.put(new VideoKey(server, fetch.video.id()), fetch);
    }

    /** The first byte comes after one round trip to the source's site, plus the origin's latency if that is asked. */
    void pull(FetchBuffer fetch, TransferOrder.Pull order) {
        stopPull(fetch);
        TransferEnd source = order.peer() == null ? TransferEnd.ORIGIN : TransferEnd.server(order.peer());
        if (source.isOrigin()) {
            fetch.addSourceOfDate(timers.nowMicros());
        }
        if (timed) {
            long distanceMicros = runtime.routes()
                    .pathOf(source, TransferEnd.server(fetch.server))
                    .distanceMicros();
            long waitMicros = 2 * distanceMicros + (source.isOrigin() ? originLatencyMicros : 0);
            fetch.wait = timers.after(waitMicros, () -> connect(fetch, order, source));
        } else {
            connect(fetch, order, source);
        }
    }

    private void connect(FetchBuffer fetch, TransferOrder.Pull order, TransferEnd source) {
        FetchBuffer atPeer = source.isServer() ? latestByVideo.get(new VideoKey(source.id(), fetch.video.id())) : null;
        FetchBuffer reads = timed && atPeer != null && atPeer.position() < order.toByte() ? atPeer : null;
        if (timed && source.isServer() && !canSend(source.id(), fetch.video, reads, order.attempt())) {
            // A peer that is running refuses at once, and one that is not may be silent.
            report(
                    fetch,
                    runtime.isRunning(source.id()) ? 0 : crashedPeerMicros,
                    new TransferEvent.Failed(fetch.id, order.attempt(), false));
            return;
        }
        if (source.isServer()) {
            fetch.addSourceOfDate(
                    reads == null ? purges.dateOfCopy(source.id(), fetch.video.id()) : reads.dateMicros());
        }
        VideoConnection pull = connections.create(
                source,
                TransferEnd.server(fetch.server),
                fetch.position(),
                order.toByte(),
                new PullListener(fetch, order.attempt()));
        pull.reads = reads;
        pull.fills = fetch;
        fetch.pull = pull;
        connections.start(pull);
    }

    /**
     * Returns whether a peer still has the bytes that it agreed to send. It may have evicted them since, or restarted.
     * Only a first pull may read a fetch, and only one that is arriving, so no fetches can wait for each other in a
     * circle.
     */
    private boolean canSend(ServerId peer, Video video, @Nullable FetchBuffer reads, int attempt) {
        return reads == null ? recorder.holds(peer, video.id()) : attempt == 1 && reads.isArriving();
    }

    private void report(FetchBuffer fetch, long afterMicros, TransferEvent event) {
        if (timed) {
            timers.after(afterMicros, () -> {
                if (!fetch.closed) {
                    runtime.report(fetch.server, event);
                }
            });
        }
    }

    private void stopPull(FetchBuffer fetch) {
        if (fetch.wait != null) {
            fetch.wait.cancel();
        }
        if (fetch.pull != null) {
            connections.abort(fetch.pull);
        }
    }

    void close(FetchBuffer fetch) {
        open.remove(new FetchKey(fetch.server, fetch.id));
        latestByVideo.remove(new VideoKey(fetch.server, fetch.video.id()), fetch);
        stopPull(fetch);
        fetch.closed = true;
        connections.wakeReadersOf(fetch);
    }

    void closeAllOf(ServerId server) {
        open.values().stream()
                .filter(fetch -> fetch.server.equals(server))
                .toList()
                .forEach(this::close);
    }

    Collection<FetchBuffer> openFetches() {
        return open.values();
    }

    /** Records the bytes of one pull in its fetch, and reports the pull's progress. */
    private final class PullListener implements VideoConnection.Listener {
        private final FetchBuffer fetch;
        private final int attempt;

        PullListener(FetchBuffer fetch, int attempt) {
            this.fetch = fetch;
            this.attempt = attempt;
        }

        @Override
        public void onFirstByte() {
            fetch.firstByteMicros = fetch.firstByteMicros == 0 ? timers.nowMicros() : fetch.firstByteMicros;
            report(fetch, 0, new TransferEvent.Begun(fetch.id, attempt, fetch.video));
        }

        @Override
        public void onEnd(VideoConnection pull) {
            fetch.parts.add(FetchBuffer.Part.of(pull, originLatencyMicros));
            fetch.pull = null;
            if (pull.isComplete()) {
                purges.onFetched(fetch);
            }
            report(
                    fetch,
                    0,
                    pull.isComplete()
                            ? new TransferEvent.Done(fetch.id, attempt)
                            : new TransferEvent.Failed(fetch.id, attempt, pull.position() > pull.fromByte));
        }
    }
}
