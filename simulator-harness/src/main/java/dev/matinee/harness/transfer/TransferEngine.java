package dev.matinee.harness.transfer;

import dev.matinee.harness.flow.FlowScheduler;
import dev.matinee.harness.metrics.LinkTraffic;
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

/**
 * Moves the video of one run: it carries out the servers' {@link TransferOrder}s, and delivers each answer's bytes to
 * its client. Every runtime uses it in the same way, on its media clock.
 */
public final class TransferEngine implements TransferHost, VideoTransport {

    private final Scenario scenario;
    private final LinkLayout layout;
    private final TransferRuntime runtime;
    private final TransferTimers timers;
    private final FlowScheduler flows;
    private final LinkMeter meter;
    private final ConnectionTable connections;
    private final FetchMover fetches;
    private final SteadyStreams streams;
    private final PurgeModel purges;
    private final ClientDelivery.Shared deliveries;
    /** For each request that has no answer yet, the fetches to which servers have attached it. */
    private final Long2ObjectMap<List<FetchBuffer>> attachments = new Long2ObjectOpenHashMap<>();

    public TransferEngine(Scenario scenario, TransferRuntime runtime, RunRecorder recorder) {
        this.scenario = scenario;
        this.layout = scenario.links();
        this.runtime = runtime;
        this.timers = new TransferTimers(runtime.mediaClock());
        this.flows = new FlowScheduler(runtime.mediaClock(), layout.capacities());
        this.meter = new LinkMeter(layout, runtime.mediaClock(), recorder);
        this.connections = new ConnectionTable(scenario, runtime, timers, flows, meter);
        this.purges = new PurgeModel(scenario, runtime, timers, meter::reportViolation);
        this.fetches = new FetchMover(scenario, runtime, timers, connections, recorder, purges);
        this.streams = new SteadyStreams(layout, scenario.endMicros(), runtime, timers, meter);
        this.deliveries = new ClientDelivery.Shared(
                runtime.routes(), connections, timers, layout.isTimed(), scenario.originLatencyMicros());
    }

    @Override
    public void start() {
        if (layout.traffic() != LinkLayout.Traffic.NONE) {
            LinkTraffic.periodEnds(scenario)
                    .forEach(micros -> runtime.mediaClock().at(micros, this::endPeriod));
        }
    }

    private void endPeriod() {
        connections.countAll();
        streams.countAll();
        meter.endPeriod();
    }

    @Override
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
        } else if (order instanceof TransferOrder.OfPurge ofPurge) {
            purges.onOrder(server, ofPurge, fetches.openFetches());
        }
    }

    @Override
    public void onDiskReplaced(ServerId server) {
        purges.onDiskReplaced(server);
    }

    public PurgeModel purges() {
        return purges;
    }

    @Override
    public void expect(long requestId) {
        attachments.put(requestId, new ArrayList<>(1));
        purges.onRequest(requestId);
    }

    @Override
    public boolean hasJoinedFetch(long requestId, ServerId server) {
        return attachmentOf(requestId, server)
                .filter(fetch -> fetch.id != requestId)
                .isPresent();
    }

    private Optional<FetchBuffer> attachmentOf(long requestId, ServerId server) {
        FetchBuffer latest = null;
        for (FetchBuffer fetch : attachments.get(requestId)) {
            latest = fetch.server.equals(server) ? fetch : latest;
        }
        return Optional.ofNullable(latest);
    }

    @Override
    public void deliver(
            ClientMessage.Request request,
            ServerId home,
            ServerId server,
            long cachedBytes,
            DeliveryListener listener) {
        Optional<FetchBuffer> fetch = attachmentOf(request.id(), server);
        attachments.remove(request.id());
        purges.checkAnswer(request, server, fetch, cachedBytes);
        ClientDelivery delivery = new ClientDelivery(deliveries, request, home, server, listener);
        fetch.ifPresentOrElse(delivery::readFrom, () -> delivery.readCachedThenOrigin(cachedBytes));
    }

    @Override
    public void onServerStopped(ServerId server) {
        if (layout.traffic() != LinkLayout.Traffic.NONE) {
            connections.markSenderLost(server);
            connections.applyFaults();
            fetches.closeAllOf(server);
            streams.endAllOf(server);
        }
    }

    @Override
    public boolean hasConnections(ServerId server) {
        return connections.anyEndsAt(server)
                || fetches.openFetches().stream().anyMatch(fetch -> fetch.server.equals(server));
    }

    @Override
    public void onFaultsChanged() {
        connections.applyFaults();
        streams.reroute();
    }

    @Override
    public boolean awaitsFetch(long requestId) {
        return attachments.getOrDefault(requestId, List.of()).stream().anyMatch(fetch -> !fetch.closed);
    }

    @Override
    public boolean isBusy() {
        return !flows.isIdle() || !timers.isIdle();
    }

    @Override
    public void finish(boolean faultless) {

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
