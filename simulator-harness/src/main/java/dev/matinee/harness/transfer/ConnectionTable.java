package dev.matinee.harness.transfer;

import dev.matinee.harness.flow.FlowScheduler;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.topology.LinkPath;
import dev.matinee.harness.topology.TransferEnd;
import dev.matinee.protocol.server.ServerId;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * The open connections of a run. It starts them, ends them, counts their bytes, and applies the faults that are in
 * force.
 *
 * <p>A connection is blocked while one of its servers is down or paused, or no path joins its ends. If it stays so
 * beyond its {@link SilenceLimits}, its receiver gives up. The exception is a request to the origin that has had no
 * byte yet. It waits for as long as it takes, since its sender has chosen the origin as the last resort.
 */
final class ConnectionTable {
    private final TransferRuntime runtime;
    private final TransferTimers timers;
    private final LinkMeter meter;
    private final FlowPlanner planner;
    private final boolean timed;
    private final SilenceLimits silenceLimits;
    private final Set<VideoConnection> open = new LinkedHashSet<>();

    ConnectionTable(
            Scenario scenario, TransferRuntime runtime, TransferTimers timers, FlowScheduler flows, LinkMeter meter) {
        this.runtime = runtime;
        this.timers = timers;
        this.meter = meter;
        this.planner = new FlowPlanner(flows, this::onProgress);
        this.timed = scenario.links().isTimed();
        this.silenceLimits = SilenceLimits.of(scenario);
    }

    /** Returns a connection that {@link #start} has yet to start. */
    VideoConnection create(
            TransferEnd from, TransferEnd to, long fromByte, long toByte, VideoConnection.Listener listener) {
        return new VideoConnection(from, to, runtime.routes().pathOf(from, to), fromByte, toByte, listener);
    }

    /** Starts a connection. If transfers are instant, it has ended when this returns. */
    void start(VideoConnection connection) {
        if (!timed) {
            connection.settledByte = connection.toByte;
            onProgress(connection);
            return;
        }
        open.add(connection);
        if (connection.reads != null) {
            connection.reads.readers.add(connection);
        }
        connection.senderLost = connection.from.isServer() && !runtime.isRunning(connection.from.id());
        setBlocked(connection, isBlocked(connection));
        planner.replan(connection);
    }

    private void onProgress(VideoConnection connection) {
        if (!connection.ended && !connection.begun && (connection.group != null || connection.isComplete())) {
            connection.begun = true;
            connection.listener.onFirstByte();
        }
        if (!connection.ended && FlowPlanner.isOver(connection)) {
            connection.ended = true;
            forget(connection);
        }
    }

    /** Ends a connection wherever it has got to. */
    void abort(VideoConnection connection) {
        if (!connection.ended) {
            connection.ended = true;
            planner.replan(connection);
            forget(connection);
        }
    }

    private void forget(VideoConnection connection) {
        count(connection);
        open.remove(connection);
        if (connection.timeout != null) {
            connection.timeout.cancel();
        }
        if (connection.reads != null) {
            connection.reads.readers.remove(connection);
        }
        connection.listener.onEnd(connection);
    }

    /** Lets the readers that wait for a closed fetch find out that no more bytes will come. */
    void wakeReadersOf(FetchBuffer fetch) {
        for (VideoConnection reader : List.copyOf(fetch.readers)) {
            if (reader.group == null && !reader.ended) {
                planner.replan(reader);
            }
        }
    }

    void abortAll() {
        List.copyOf(open).forEach(this::abort);
    }

    boolean anyEndsAt(ServerId server) {
        TransferEnd end = TransferEnd.server(server);
        return open.stream().anyMatch(connection -> connection.from.equals(end) || connection.to.equals(end));
    }

    void markSenderLost(ServerId server) {
        TransferEnd sender = TransferEnd.server(server);
        open.forEach(connection -> connection.senderLost |= connection.from.equals(sender));
    }

    /** Gives each connection its present path, and blocks or frees it as the present faults say. */
    void applyFaults() {
        for (VideoConnection connection : List.copyOf(open)) {
            LinkPath oldPath = connection.path;
            count(connection);
            connection.path = runtime.routes().pathOf(connection.from, connection.to);
            boolean blocked = isBlocked(connection);
            if (!connection.ended && (blocked != connection.blocked || !oldPath.equals(connection.path))) {
                setBlocked(connection, blocked);
                planner.replan(connection);
            }
        }
    }

    private boolean isBlocked(VideoConnection connection) {
        TransferEnd from = connection.from;
        TransferEnd to = connection.to;
        // The acknowledgements of a connection flow backwards, so a partition in either direction stops it.
        boolean partitioned = from.isServer()
                && to.isServer()
                && (runtime.isCut(from.id(), to.id()) || runtime.isCut(to.id(), from.id()));
        return connection.senderLost || !connection.path.open() || partitioned || isSilent(from) || isSilent(to);
    }

    private boolean isSilent(TransferEnd end) {
        return end.isServer() && runtime.isPaused(end.id());
    }

    private void setBlocked(VideoConnection connection, boolean blocked) {
        if (blocked && !connection.blocked && (connection.begun || !connection.from.isOrigin())) {
            connection.timeout = timers.after(silenceLimits.microsFor(connection), () -> abort(connection));
        } else if (!blocked && connection.timeout != null) {
            connection.timeout.cancel();
        }
        connection.blocked = blocked;
    }

    /** Counts on their links the bytes that the open connections have moved since they were last counted. */
    void countAll() {
        open.forEach(this::count);
    }

    private void count(VideoConnection connection) {
        long position = connection.position();
        meter.add(connection.path, position - connection.meteredByte);
        connection.meteredByte = position;
        if (timed
                && connection.reads != null
                && position > Math.max(connection.fromByte, connection.reads.position())) {
            meter.reportViolation(
                    "a server passed on bytes of video " + connection.reads.video.id() + " before it had them");
        }
    }
}
