package dev.matinee.harness.replay;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.measure.Counter;
import dev.matinee.core.measure.Gauge;
import dev.matinee.core.measure.Meters;
import dev.matinee.core.measure.Metrics;
import dev.matinee.core.store.Access;
import dev.matinee.core.store.ClairvoyantStore;
import dev.matinee.core.store.Holding;
import dev.matinee.core.store.Store;
import dev.matinee.core.store.StoreContext;
import dev.matinee.harness.engine.RunSummary;
import dev.matinee.harness.metrics.ByteTotals;
import dev.matinee.harness.metrics.MeasurementWindow;
import dev.matinee.harness.metrics.RunFingerprint;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.trace.block.RequestBlock;
import dev.matinee.harness.workload.TraceWorkload;
import dev.matinee.protocol.runtime.HostedServer;
import dev.matinee.protocol.runtime.SingleStoreSpec;
import dev.matinee.protocol.server.Outcome;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.wire.EncodedSizes;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Replays a trace through one store by direct calls, and produces the digest and metrics that the engine would. The
 * package comment explains how. Requests are counted in plain fields, and the totals reach the recorder at the end.
 */
final class StoreReplay implements Consumer<RequestBlock>, Meters {
    private static final ServerId SERVER = new ServerId(0);
    /** This constant and the next two are indexes into {@link #outcomes}: a hit, an admitted miss, any other miss. */
    private static final int HIT = 0;

    private static final int STORED = 1;
    private static final int PASSED = 2;

    private final Scenario scenario;
    private final SingleStoreSpec spec;
    private final MeasurementWindow window;
    private final RunRecorder recorder;
    private final RunFingerprint fingerprint;
    private final Store store;
    private final IntToLongFunction bitRates;
    private final List<Outcome> outcomes;
    private final int[] outcomeCodes;
    private final long latencyMicros;
    private final long warmUpMicros;
    private final long endMicros;

    private final long[] requestsByOutcome = new long[3];
    private long bytesRequested;
    private long cachedBytes;
    private long messageBytes;

    /** See {@link #setNextRequests}. Null unless the store is clairvoyant. */
    private int @Nullable [] nextRequests;
    /** The number of requests so far, warm-up included, which is also the id of the latest one. */
    private long requests;

    private long arrivalMicros;
    private long requestedVideo;
    /** Whether the store has announced, during the current request, that it holds bytes of the requested video. */
    private boolean admitted;

    private long recordedUsedBytes;
    private long lastRowMicros;

    StoreReplay(Scenario scenario) {
        this.scenario = scenario;
        this.spec = SingleStoreSpec.of(scenario.deployment()).orElseThrow();
        this.warmUpMicros = scenario.warmUpMicros();
        this.endMicros = scenario.duration().latestEndMicros();
        this.window = new MeasurementWindow(warmUpMicros, endMicros);
        this.recorder = new RunRecorder(scenario, window, List.of(), List.of());
        this.fingerprint = recorder.fingerprint();
        this.latencyMicros = scenario.network().latencyMicros();
        this.bitRates = ((TraceWorkload) scenario.workload()).bitRates();
        this.outcomes = List.of(spec.hit(), spec.admittedMiss(), spec.bypassedMiss());
        this.outcomeCodes = outcomes.stream().mapToInt(RunFingerprint::codeOf).toArray();
        this.store = spec.store()
                .create(new StoreContext(
                        spec.capacityBytes(),
                        HostedServer.randomOf(scenario.streams(), SERVER),
                        this,
                        this::onHoldingChanged));
    }

    /** Supplies the position of each request's next request for the same video. Only a clairvoyant store is told. */
    void setNextRequests(int[] next) {
        nextRequests = store instanceof ClairvoyantStore ? next : null;
    }

    private void onHoldingChanged(Holding change) {
        admitted |= change.video() == requestedVideo && change.bytes() > 0;
    }

    @Override
    public void accept(RequestBlock block) {
        for (int row = 0; row < block.size() && block.micros(row) < endMicros; row++) {
            if (block.micros(row) > arrivalMicros) {
                recordOccupancy();
                arrivalMicros = block.micros(row);
            }
            request(
                    new Video(block.video(row) + 1L, block.bytes(row), bitRates.applyAsLong(block.video(row))),
                    block.wantedBytes(row));
        }
        lastRowMicros = block.micros(block.size() - 1);
    }

    private void request(Video video, long wantedBytes) {
        if (nextRequests != null) {
            ((ClairvoyantStore) store).setNextRequest(nextRequests[(int) requests]);
        }
        requestedVideo = video.id();
        admitted = false;
        long servedBytes = store.request(new Access(video, wantedBytes, arrivalMicros + latencyMicros));
        int outcome = outcomeOf(servedBytes);
        fingerprint.add(++requests, video.id(), outcomeCodes[outcome], SERVER.index(), servedBytes);
        if (arrivalMicros >= warmUpMicros) {
            requestsByOutcome[outcome]++;
            bytesRequested = ByteTotals.add(bytesRequested, wantedBytes);
            cachedBytes += servedBytes;
            if (servedBytes > 0) {
                recorder.unheldBytes().recordHit(servedBytes, store.bytesOf(video.id()));
            }
            messageBytes += EncodedSizes.ofRequestAndAnswer(requests, video, wantedBytes, servedBytes);
        }
    }

    private int outcomeOf(long servedBytes) {
        if (servedBytes > 0) {
            return HIT;
        }
        return admitted ? STORED : PASSED;
    }

    /**
     * Sets the occupancy gauge if it has changed. A value that lasts no time affects neither the mean nor the peak, so
     * one call after all the requests of an instant is enough.
     */
    private void recordOccupancy() {
        if (store.usedBytes() != recordedUsedBytes) {
            recordedUsedBytes = store.usedBytes();
            level(spec.occupancyGauge(), recordedUsedBytes, spec.capacityBytes());
        }
    }

    /** Ends the measurement window, which may depend on the trace's last row, and returns the run's summary. */
    RunSummary finish() {
        window.endAt(scenario.duration().endForTrace(lastRowMicros + 1));
        recordOccupancy();
        recorder.recordRequestTotals(Arrays.stream(requestsByOutcome).sum(), bytesRequested, messageBytes);
        for (int outcome = HIT; outcome <= PASSED; outcome++) {
            recorder.recordAnswerTotals(
                    outcomes.get(outcome),
                    requestsByOutcome[outcome],
                    outcome == HIT ? cachedBytes : 0,
                    2 * latencyMicros);
        }
        return RunSummary.of(scenario, recorder, new Metrics(), List.of());
    }

    @Override
    public void count(Counter counter, long amount) {
        recorder.count(arrivalMicros + latencyMicros, counter, amount);
    }

    @Override
    public void level(Gauge gauge, long value, long limit) {
        recorder.setGauge(arrivalMicros, SERVER, gauge, value, limit);
    }
}
