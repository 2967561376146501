package dev.matinee.harness.engine;

import dev.matinee.core.measure.Metrics;
import dev.matinee.core.settings.Micros;
import dev.matinee.harness.client.ClientPool;
import dev.matinee.harness.faults.FaultScript;
import dev.matinee.harness.faults.ScriptStep;
import dev.matinee.harness.metrics.FailoverSummary;
import dev.matinee.harness.metrics.FaultLabel;
import dev.matinee.harness.metrics.MeasurementWindow;
import dev.matinee.harness.metrics.RunListener;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.network.Stragglers;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.transfer.TransferEngine;
import dev.matinee.harness.transfer.TransferHost;
import dev.matinee.harness.transfer.VideoTransport;
import dev.matinee.harness.workload.Arrival;
import dev.matinee.protocol.server.Audit;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.stream.Stream;

/**
 * Runs one scenario on one {@link ClusterRuntime}, and returns what was measured.
 *
 * <p>A run starts the servers, schedules the script, and submits each arrival of the workload at its time. After the
 * last arrival it lets the outstanding requests and messages finish. If the scenario asks for an audit, the run also
 * ends all faults, and then checks that the servers agree and that no reservation has leaked.
 */
public final class RunDriver implements ClusterRuntime.Clients {
    /** Bounds the wait for a run to settle, since a protocol on a network that loses everything retries for ever. */
    private static final int MAX_TIMEOUTS_TO_SETTLE = 100;

    /** The time that an audit allows, after the last stream has ended, for reservations to expire. */
    private static final long RESERVATION_EXPIRY_MICROS = 5 * Micros.MINUTE;

    private final Scenario scenario;
    private final RunRecorder recorder;
    private final ClusterRuntime runtime;
    private final TransferEngine transfers;
    private final VideoTransport videos;
    private final ClientPool clientPool;
    private final long settleTimeoutMicros;
    private long longestVideoMicros;
    private Metrics wireMetrics = new Metrics();

    private RunDriver(
            Scenario scenario, List<FaultLabel> faults, ClusterRuntime.Factory runtimes, List<RunListener> listeners) {
        this.scenario = scenario;
        this.recorder = new RunRecorder(
                scenario, new MeasurementWindow(scenario.warmUpMicros(), scenario.endMicros()), faults, listeners);
        checkExpectations(scenario);
        this.runtime = runtimes.open(scenario, recorder, this);
        this.transfers = new TransferEngine(scenario, runtime, recorder);
        this.videos = runtime.realVideoTransport().orElse(transfers);
        this.clientPool = new ClientPool(scenario, runtime, videos, recorder);
        Network network = scenario.network();
        this.settleTimeoutMicros = MAX_TIMEOUTS_TO_SETTLE * Math.max(network.timeoutMicros(), network.slowestMicros())
                + new Stragglers(scenario.settings(), scenario.streams()).longestMicros()
                + scenario.detection().reviveMicros()
                + 2 * scenario.detection().byServersMicros();
    }

    /**
     * Runs the scenario to its end. A run with faults, scripted or not, is then repeated in virtual time without them,
     * and this baseline shows what each fault cost.
     *
     * @param progress receives the share of the run that is done, from 0 to 1
     */
    public static RunSummary run(
            Scenario scenario, ClusterRuntime.Factory runtimes, DoubleConsumer progress, RunListener... listeners) {
        List<FaultLabel> scripted = scenario.script().faultsBefore(scenario.scriptEndMicros()).stream()
                .map(FaultLabel::of)
                .toList();
        RunDriver driver = new RunDriver(scenario, scripted, runtimes, List.of(listeners)).runToEnd(progress);
        driver.recorder.faultCosts().dropFaultsThatNeverBegan();
        List<FaultLabel> faults = driver.recorder.faultCosts().faults();
        if (faults.isEmpty()) {
            return driver.summary(List.of());
        }
        List<RunListener> baselineListeners = Stream.of(listeners)
                .flatMap(listener -> listener.baselineListeners().stream())
                .toList();
        RunDriver baseline = new RunDriver(scenario.withoutFaults(), faults, SimulatedRuntime::open, baselineListeners)
                .runToEnd(share -> {});
        return driver.summary(
                driver.recorder.faultCosts().compareWith(baseline.recorder.faultCosts(), scenario.deployment()));
    }

    /** Rejects an expectation on a metric that the scenario does not report, before any time is spent on the run. */
    public static void checkExpectations(Scenario scenario) {
        scenario.expectations().forEach(expectation -> expectation.requireMetricAmong(metricNames(scenario)));
    }

    /** Returns the names of the metrics that the scenario reports, without running it. */
    public static Set<String> metricNames(Scenario scenario) {
        return new RunRecorder(scenario, new MeasurementWindow(0, 1), List.of(), List.of())
                .metrics()
                .asMap()
                .keySet();
    }

    /** Runs the scenario once in virtual time, for its invariants and metrics. The costs of faults are not computed. */
    public static RunSummary runWithoutBaseline(Scenario scenario, RunListener... listeners) {
        return new RunDriver(scenario, List.of(), SimulatedRuntime::open, List.of(listeners))
                .runToEnd(share -> {})
                .summary(List.of());
    }

    private RunDriver runToEnd(DoubleConsumer progress) {
        try (runtime) {
            runtime.start();
            videos.start();
            scheduleScript();
            clientPool.startLiveViewers();
            submitArrivals(progress);
            if (scenario.audit()) {
                runtime.healAll();
                transfers.onFaultsChanged();
            }
            settle();
            finishTransfers();
            if (scenario.audit()) {
                audit();
            }
            wireMetrics = runtime.wireMetrics();
        }
        return this;
    }

    @Override
    public void onReply(ServerId from, Reply reply) {
        if (reply instanceof Reply.Redirect redirect) {
            transfers.purges().onRedirect(from, redirect);
        }
        clientPool.onReply(from, reply);
    }

    @Override
    public void onHealth(ServerId server, boolean up) {
        clientPool.onHealth(server, up);
    }

    @Override
    public void onConnectionFailed(ServerId server, long requestId) {
        clientPool.requestTracker().onConnectionFailed(server, requestId);
    }

    @Override
    public void onConnectionsReset(ServerId server) {
        clientPool.requestTracker().onConnectionsReset(server);
    }

    @Override
    public void asOneHealthChange(Runnable changes) {
        clientPool.requestTracker().asOneHealthChange(changes);
    }

    @Override
    public boolean hasPendingRequests() {
        return clientPool.requestTracker().hasPendingRequests();
    }

    @Override
    public Optional<ServerId> homeOf(long requestId) {
        return clientPool.homeOf(requestId);
    }

    @Override
    public TransferHost transfers() {
        return transfers;
    }

    private void scheduleScript() {
        for (FaultScript.Line line : scenario.script().lines()) {
            if (line.step().atMicros() < scenario.scriptEndMicros()) {
                runtime.mediaClock().at(line.step().atMicros(), () -> {
                    recorder.faultCosts().beginStep(line, runtime.networkClock().nowMicros());
                    recorder.publishStep(line);
                    takeStep(line.step());
                });
            }
        }
    }

    private void takeStep(ScriptStep step) {
        if (step instanceof ScriptStep.AskPurge purge) {
            transfers.purges().ask(purge);
        } else {
            runtime.applyFault(step);
            transfers.onFaultsChanged();
        }
    }

    private void submitArrivals(DoubleConsumer progress) {
        Iterator<Arrival> arrivals = scenario.workload().arrivals();
        while (arrivals.hasNext()) {
            Arrival arrival = arrivals.next();
            if (arrival.atMicros() >= scenario.endMicros()) {
                break;
            }
            runtime.runUntil(arrival.atMicros());
            clientPool.onArrival(arrival);
            longestVideoMicros = Math.max(longestVideoMicros, arrival.video().lengthMicros());
            progress.accept((double) arrival.atMicros() / scenario.endMicros());
        }
        runtime.runUntil(scenario.endMicros());
    }

    /**
     * Lets the last requests finish. Settling the network is not always enough, because a request can wait for an event
     * on the media clock, such as the start of its batch, and video that is moving takes as long as it takes.
     */
    private void settle() {
        settleNetwork();
        long giveUpMicros = scenario.endMicros() + Deployment.MAX_WAIT_MICROS;
        while (clientPool.isBusy()
                || videos.isBusy()
                || (hasPendingRequests() && runtime.mediaClock().nextMicros() < giveUpMicros)) {
            runtime.runUntil(runtime.mediaClock().nextMicros());
            settleNetwork();
        }
        // A fetch that is stuck without a fault is reported as such.
        clientPool.requestTracker().reportUnanswered(videos::awaitsFetch);
    }

    /** Lets the messages in flight arrive, unless players are at work. A paced run would hold their clock back. */
    private void settleNetwork() {
        if (scenario.players().isEmpty() || !clientPool.isBusy()) {
            runtime.settle(settleTimeoutMicros);
        }
    }

    /** A fault that outlasts the run can keep video from arriving. Without one, every byte must have been delivered. */
    private void finishTransfers() {
        boolean faultless = scenario.audit() || (scenario.script().lines().isEmpty() && !runtime.hasUnscriptedFaults());
        clientPool.finish();
        videos.finish(faultless);
        long unfinished = recorder.transfers().unfinishedDownloads();
        if (faultless && unfinished > 0) {
            recorder.violations()
                    .add(runtime.mediaClock().nowMicros(), unfinished + " clients never got all their bytes");
        }
    }

    /**
     * Checks that the servers agree once they have settled, and that nothing is reserved once all streams have ended.
     */
    private void audit() {
        recorder.stopMeasuring();
        Audit audit = scenario.deployment().audit();
        Consumer<String> violation =
                what -> recorder.violations().add(runtime.mediaClock().nowMicros(), what);
        runtime.runUntil(runtime.mediaClock().nowMicros() + audit.settlingMicros());
        runtime.settle(settleTimeoutMicros);
        audit.disagreements(runtime.stateMachines()).forEach(violation);
        if (scenario.deployment().opensStreams()) {
            runtime.runUntil(runtime.mediaClock().nowMicros() + longestVideoMicros + RESERVATION_EXPIRY_MICROS);
            audit.leaks(runtime.stateMachines()).forEach(violation);
        }
    }

    private RunSummary summary(List<FailoverSummary> failovers) {
        return RunSummary.of(scenario, recorder, wireMetrics, failovers);
    }
}
