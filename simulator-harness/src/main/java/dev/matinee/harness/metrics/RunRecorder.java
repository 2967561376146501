package dev.matinee.harness.metrics;

import dev.matinee.core.measure.Counter;
import dev.matinee.core.measure.Gauge;
import dev.matinee.core.measure.Measurements;
import dev.matinee.core.measure.Metrics;
import dev.matinee.core.store.Holding;
import dev.matinee.harness.faults.FaultScript;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.protocol.ProtocolRegistry;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Outcome;
import dev.matinee.protocol.server.Recovery;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Collects all the measurements of one run, and turns them into its metrics. Clients and runtimes report every event
 * here, and the recorder counts those that fall in the {@link MeasurementWindow}. The fingerprint, the invariant checks
 * and the listeners also cover the warm-up.
 *
 * <p>A request's arrival time, {@code arrivalMicros}, decides whether the request, its answer and its bytes are
 * measured, so that the end of the warm-up never separates them. Points in time are media time. The class is not
 * thread-safe.
 */
public final class RunRecorder implements Measurements {
    private final Scenario scenario;
    private final MeasurementWindow window;
    private final RequestStats requestStats;
    private final MessageStats messageStats;
    private final TransferStats transferStats;
    private final PlaybackStats playbackStats;
    private final RunFingerprint fingerprint = new RunFingerprint();
    private final ViolationLog violations = new ViolationLog();
    private final Map<Counter, Long> counterTotals = new HashMap<>();
    private final GaugeTable gauges;
    private final BitSet stoppedServers = new BitSet();

    private final Set<ServerId> everStarted = new HashSet<>();

    /** By server, how many bytes it cached when it last stopped. */
    private final Map<ServerId, Long> bytesAtStop = new HashMap<>();

    private final LimitChecker limitChecker;
    private final FaultCostTracker faultCosts;
    private final boolean opensStreams;
    private final boolean hasPeers;
    private final HoldingsOracle holdings = new HoldingsOracle();
    private final UnheldBytesCounter unheldBytes;
    private final ListenerNotifier notifier;
    private long falseMisses;
    private boolean measuring = true;

    /**
     * Creates a recorder for one run.
     *
     * @param faults the faults whose costs are tracked. A baseline run passes faults that its own script does not have.
     */
    public RunRecorder(
            Scenario scenario, MeasurementWindow window, List<FaultLabel> faults, List<RunListener> listeners) {
        this.notifier = new ListenerNotifier(listeners);
        this.limitChecker = new LimitChecker(scenario.deployment(), violations);
        this.faultCosts = new FaultCostTracker(
                faults, scenario.network().timeoutMicros(), scenario.players().isPresent());
        this.opensStreams = scenario.deployment().opensStreams();
        this.scenario = scenario;
        this.hasPeers = scenario.deployment().serverNames().size() > 1;
        this.window = window;
        this.gauges = new GaugeTable(window);
        this.unheldBytes = new UnheldBytesCounter(scenario);
        this.requestStats = new RequestStats(scenario.deployment().outcomes());
        this.transferStats = new TransferStats(scenario.links(), window, notifier, faultCosts);
        this.playbackStats = new PlaybackStats(window, notifier, faultCosts);
        this.messageStats = new MessageStats(ProtocolRegistry.read(scenario.settings()));
    }

    /**
     * Stops counting server messages and counters, before an audit runs on past the end. Invariants are still checked.
     */
    public void stopMeasuring() {
        measuring = false;
    }

    public void recordRequest(long arrivalMicros, Request request) {
        faultCosts.recordRequest(arrivalMicros);
        if (window.isMeasured(arrivalMicros)) {
            requestStats.recordRequests(1, request.wantedBytes());
        }
    }

    public void recordAnswer(
            long arrivalMicros, Request request, ServerId server, Reply.Answer answer, long waitedMicros) {
        fingerprint.add(request, server, answer);
        faultCosts.recordAnswer(
                arrivalMicros,
                request.id(),
                answer.cachedBytes() > 0,
                opensStreams && !answer.outcome().opensStream());
        if (window.isMeasured(arrivalMicros)) {
            requestStats.recordAnswers(answer.outcome(), 1, answer.cachedBytes(), waitedMicros);
            unheldBytes.recordAnswer(server, request.video().id(), answer.cachedBytes());
            if (answer.cachedBytes() == 0
                    && holdings.isFalseMiss(request.video().id(), arrivalMicros, server)) {
                falseMisses++;
            }
        }
        notifier.onAnswer(arrivalMicros, answer, waitedMicros);
    }

    /**
     * Records measured requests in bulk, for a replay that counts them itself. Each stands for two client messages, the
     * request and its answer, whose total size is {@code clientMessageBytes}.
     */
    public void recordRequestTotals(long requests, long bytes, long clientMessageBytes) {
        requestStats.recordRequests(requests, bytes);
        messageStats.recordClientMessages(2 * requests, clientMessageBytes);
    }

    /** Records measured answers in bulk. They must all be hits, or all be misses. */
    public void recordAnswerTotals(Outcome outcome, long requests, long cachedBytes, long eachWaitedMicros) {
        requestStats.recordAnswers(outcome, requests, cachedBytes, eachWaitedMicros);
    }

    /**
     * Corrects a request's byte counts when its stream switches source, stops early or continues. Amounts are signed.
     */
    public void adjustBytes(long arrivalMicros, long moreBytes, long moreCachedBytes) {
        if (window.isMeasured(arrivalMicros)) {
            requestStats.adjustBytes(moreBytes, moreCachedBytes);
        }
    }

    /** Corrects the outcome of an answer whose real proxy had yet to decide whether to keep the video. */
    public void correctOutcome(long arrivalMicros, Reply.Answer recorded, Outcome outcome) {
        if (window.isMeasured(arrivalMicros)) {
            requestStats.correctOutcome(recorded, outcome);
        }
    }

    public void recordClientMessage(long arrivalMicros, int bytes) {
        if (window.isMeasured(arrivalMicros)) {
            messageStats.recordClientMessages(1, bytes);
        }
    }

    /** Passes a message to or from a client to the listeners. {@link #recordClientMessage} counts it. */
    public void publishClientMessage(long nowMicros, int from, int to, long request, Object content, int bytes) {
        notifier.onClientMessage(nowMicros, from, to, request, content, bytes);
    }

    /** Records a message between servers. {@code request} is the id of the request that led to it, or zero. */
    public void recordServerMessage(long nowMicros, ServerMessageInfo info, boolean lost, long request) {
        if (measuring) {
            notifier.onServerMessage(nowMicros, info, lost, request);
            faultCosts.recordMessage(nowMicros);
        }
        if (measuring && window.isMeasured(nowMicros)) {
            messageStats.recordServerMessage(info.wireType(), info.bytes(), lost);
        }
    }

    public void count(long nowMicros, Counter counter, long amount) {
        if (counter.equals(StreamCounters.INTERRUPTED)) {
            faultCosts.recordInterruption(nowMicros);
        }
        if (measuring && window.isMeasured(nowMicros)) {
            counterTotals.merge(counter, amount, Long::sum);
        }
    }

    public void setGauge(long nowMicros, ServerId server, Gauge gauge, long value, long limit) {
        limitChecker.check(nowMicros, server, gauge, value, limit);
        // On a live cluster, a server's last reports can come after it was stopped.
        if (!stoppedServers.get(server.index())) {
            gauges.valuesOf(gauge).set(nowMicros, server.index(), value);
            notifier.onGauge(server, gauge, value, limit);
        }
    }

    public void recordHolding(long nowMicros, ServerId server, Holding holding) {
        unheldBytes.recordHolding(server, holding);
        notifier.onHolding(server, holding);
        if (hasPeers && !stoppedServers.get(server.index())) {
            holdings.set(nowMicros, server, holding);
        }
    }

    /** Returns whether the server has announced that it holds any of the video. A server without peers never has. */
    public boolean holds(ServerId server, long video) {
        return holdings.holds(server, video);
    }

    public TransferStats transfers() {
        return transferStats;
    }

    public PlaybackStats playback() {
        return playbackStats;
    }

    public void publishStep(FaultScript.Line line) {
        notifier.onStep(line.step().atMicros(), line.text(), line.isFault());
    }

    public FaultCostTracker faultCosts() {
        return faultCosts;
    }

    /** Records that a server has started. Each start after its first counts as a restart, even during the warm-up. */
    public void recordServerStart(long nowMicros, ServerId server) {
        if (!everStarted.add(server)) {
            countEvenInWarmUp(CommonRecovery.SERVER_RESTARTED);
        }
        recordSuccessorStart(nowMicros, server);
    }

    /** Records that a server is about to start with all its predecessor's state, which does not count as a restart. */
    public void recordSuccessorStart(long nowMicros, ServerId server) {
        stoppedServers.clear(server.index());
        notifier.onServer(nowMicros, server, true);
    }

    /** Records what a server still caches of what it did before, once it has handled its start. */
    public void recordContentsAfterStart(ServerId server) {
        Long before = bytesAtStop.remove(server);
        if (before != null) {
            faultCosts.recordContents(server, before, cachedBytesAt(server));
        }
    }

    private long cachedBytesAt(ServerId server) {
        return gauges.currentValueOf(scenario.deployment().fill(), server);
    }

    /** Counts something that the runtime did to a server. Unlike a request, it is counted during the warm-up too. */
    public void countEvenInWarmUp(CommonRecovery recovery) {
        counterTotals.merge(recovery.counter(), 1L, Long::sum);
    }

    /** Records that a server has stopped: its holdings are forgotten, and its gauges drop to zero. */
    public void recordServerStop(long nowMicros, ServerId server) {
        bytesAtStop.putIfAbsent(server, cachedBytesAt(server));
        stoppedServers.set(server.index());
        holdings.removeServer(server);
        gauges.clear(nowMicros, server);
        notifier.onServer(nowMicros, server, false);
    }

    public UnheldBytesCounter unheldBytes() {
        return unheldBytes;
    }

    public ViolationLog violations() {
        return violations;
    }

    public RunFingerprint fingerprint() {
        return fingerprint;
    }

    public Metrics metrics() {
        Metrics metrics = new Metrics();
        requestStats.report(metrics, scenario.network().latencyMicros(), scenario.originLatencyMicros());
        scenario.deployment().report(this, metrics);
        transferStats.report(metrics);
        scenario.players().ifPresent(players -> playbackStats.report(metrics));
        if (opensStreams || scenario.players().isPresent()) {
            (opensStreams ? StreamCounters.ALL : StreamCounters.ACTIONS)
                    .forEach(counter -> metrics.putCount(counter.name(), total(counter)));
        }
        messageStats.report(metrics, requests());
        Stream.concat(Stream.of(CommonRecovery.values()), scenario.deployment().recoveries().stream())
                .map(Recovery::counter)
                .forEach(counter -> metrics.putCount(counter.name(), total(counter)));
        metrics.putCount("unanswered", requestStats.unanswered());
        metrics.putCount("violations", violations.count());
        return metrics;
    }

    @Override
    public long lengthMicros() {
        return window.lengthMicros();
    }

    @Override
    public long requests() {
        return requestStats.requests();
    }

    @Override
    public long outcomes(String outcome) {
        return requestStats.requests(outcome);
    }

    @Override
    public long cachedBytes(String outcome) {
        return requestStats.cachedBytesOf(outcome);
    }

    @Override
    public long falseMisses() {
        return falseMisses;
    }

    @Override
    public long hits() {
        return requestStats.hits();
    }

    @Override
    public long cachedBytes() {
        return requestStats.cachedBytes();
    }

    @Override
    public long bytesRequested() {
        return requestStats.bytesRequested();
    }

    @Override
    public long total(Counter counter) {
        return counterTotals.getOrDefault(counter, 0L);
    }

    @Override
    public double mean(Gauge gauge) {
        return gauges.valuesOf(gauge).sum().mean();
    }

    @Override
    public long peak(Gauge gauge) {
        return gauges.valuesOf(gauge).sum().peak();
    }

    @Override
    public double mean(Gauge gauge, int server) {
        return gauges.valuesOf(gauge).of(server).mean();
    }
}
