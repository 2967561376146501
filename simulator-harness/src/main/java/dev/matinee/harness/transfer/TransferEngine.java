package dev.matinee.harness.transfer;

import dev.matinee.harness.flow.FlowScheduler;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.topology.LinkLayout;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.transfer.TransferOrder;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;

/**
 * Moves the video of one run: it carries out the servers' {@link TransferOrder}s, and delivers each answer's bytes to
 * its client. Every runtime uses it in the same way, on its media clock.
 */
public final class TransferEngine {
    /**
     * The traffic is counted in this many periods up to the last arrival, for the check of the limits and for charts.
     */
    private static final int PERIODS = 120;

    private final Scenario scenario;
    private final LinkLayout layout;
    private final TransferRuntime runtime;
    private final TransferTimers timers;
    private final FlowScheduler flows;
    private final LinkMeter meter;
    private final ConnectionTable connections;
    private final FetchMover fetches;
    private final SteadyStreams streams;
    private final ClientDelivery.Shared deliveries;
    /** For each request that has no answer yet, the fetches to which servers have attached it. */
    private final Long2ObjectMap<List<FetchBuffer>> attachments = new Long2ObjectOpenHashMap<>();

    private boolean finished;

    public TransferEngine(Scenario scenario, TransferRuntime runtime, RunRecorder recorder) {
        this.scenario = scenario;
        this.layout = scenario.links();
        this.runtime = runtime;
        this.timers = new TransferTimers(runtime.mediaClock());
        this.flows = new FlowScheduler(runtime.mediaClock(), layout.capacities());
        this.meter = new LinkMeter(layout, runtime.mediaClock(), recorder);
        this.connections = new ConnectionTable(scenario, runtime, timers, flows, meter);
        this.fetches = new FetchMover(scenario, runtime, timers, connections, recorder);
        this.streams = new SteadyStreams(layout, scenario.endMicros(), runtime, timers, meter);
        this.deliveries = new ClientDelivery.Shared(
                runtime.routes(), connections, timers, layout.isTimed(), scenario.originLatencyMicros());
    }

    /** Schedules the ends of the periods. The warm-up ends one too, so that no period is measured in part. */
    public void start() {
        if (layout.traffic() != LinkLayout.Traffic.NONE) {
            LongStream.concat(
                            LongStream.of(scenario.warmUpMicros(), scenario.endMicros()),
                            LongStream.range(1, PERIODS)
                                    .map(period -> (long) ((double) scenario.endMicros() * (double) period / PERIODS)))
                    .filter(micros -> micros > 0)
                    .distinct()
                    .sorted()
                    .forEach(micros -> runtime.mediaClock().at(micros, this::endPeriod));
        }
    }

    private void endPeriod() {
        connections.countAll();
        streams.countAll();
        meter.endPeriod();
    }

    public void onOrder(ServerId server, TransferOrder order) {
        if (order instanceof TransferOrder.Open open) {
            fetches.open(server, open);
        } else if (order instanceof TransferOrder.Pull pull) {
            fetches.find(server, pull.fetchId()).ifPresent(fetch -> fetches.pull(fetch, pull));
        } else if (order instanceof TransferOrder.Attach attach && attachments.containsKey(attach.requestId())) {
            fetches.find(server, attach.fetchId()).ifPresent(attachments.get(attach.requestId())::add);
        } else if (order instanceof TransferOrder.Close close) {
            fetches.find(server, close.fetchId()).ifPresent(fetches::close);
        } else if (order instanceof TransferOrder.StartStream start) {
            streams.start(server, start);
        } else if (order instanceof TransferOrder.EndStream end) {
            streams.end(server, end.streamId());
        }
    }

    /** Announces a request before it is sent. Its answer must later be passed to {@link #deliver}. */
    public void expect(long requestId) {
        attachments.put(requestId, new ArrayList<>(1));
    }

    /** Returns whether the server has attached the request to a fetch that another request had begun. */
    public boolean hasJoinedFetch(long requestId, ServerId server) {
        return attachmentOf(requestId, server)
                .filter(fetch -> fetch.id != requestId)
                .isPresent();
    }

    private Optional<FetchBuffer> attachmentOf(long requestId, ServerId server) {
        return attachments.get(requestId).stream()
                .filter(fetch -> fetch.server.equals(server))
                .reduce((earlier, later) -> later);
    }

    /** Starts to move the bytes of the answer that a client at the site of {@code home} has accepted from a server. */
    public void deliver(
            ClientMessage.Request request,
            ServerId home,
            ServerId server,
            long cachedBytes,
            DeliveryListener listener) {
        Optional<FetchBuffer> fetch = attachmentOf(request.id(), server);
        attachments.remove(request.id());
        ClientDelivery delivery = new ClientDelivery(deliveries, request, home, server, listener);
        fetch.ifPresentOrElse(delivery::readFrom, () -> delivery.readCachedThenOrigin(cachedBytes));
    }

    /** Runs an action after a delay, and keeps the run from ending until then. */
    public void after(long delayMicros, Runnable action) {
        timers.after(delayMicros, action);
    }

    /** Ends the fetches and streams of a server that has lost its state, and breaks whatever it was sending. */
    public void onServerStopped(ServerId server) {
        if (layout.traffic() != LinkLayout.Traffic.NONE) {
            connections.markSenderLost(server);
            connections.applyFaults();
            fetches.closeAllOf(server);
            streams.endAllOf(server);
        }
    }

    /** Must be called whenever a pause, a partition or a cut link may have begun or ended for some server. */
    public void onFaultsChanged() {
        connections.applyFaults();
        streams.reroute();
    }

    /** Returns whether a request has no answer because the fetch that it is attached to is waiting for its source. */
    public boolean awaitsFetch(long requestId) {
        return attachments.getOrDefault(requestId, List.of()).stream().anyMatch(fetch -> !fetch.closed);
    }

    /** Returns whether {@link #finish} has been called, so that a client must not ask again. */
    public boolean isFinished() {
        return finished;
    }

    /** Returns whether any video is moving, or will move without a further request or step of the script. */
    public boolean isBusy() {
        return !flows.isIdle() || !timers.isIdle();
    }

    /**
     * Ends the transfers that are stuck, and counts the bytes that have moved since the last arrival. Call it once,
     * when nothing is moving any more.
     *
     * @param faultless whether no fault is in force, so that a fetch which is still open is a violation
     */
    public void finish(boolean faultless) {
        finished = true;
        connections.abortAll();
        if (layout.traffic() != LinkLayout.Traffic.NONE) {
            endPeriod();
        }
        if (faultless) {
            fetches.openFetches()
                    .forEach(
                            fetch -> meter.reportViolation(scenario.deployment().nameOf(fetch.server)
                                    + " has left its fetch of video " + fetch.video.id() + " open"));
        }
    }
}
