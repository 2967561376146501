package dev.matinee.harness.replay;

import dev.matinee.core.BadInputException;
import dev.matinee.harness.engine.RunSummary;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.trace.RequestSource;
import dev.matinee.harness.trace.Trace;
import dev.matinee.harness.trace.block.RequestBlock;
import dev.matinee.harness.workload.TraceWorkload;
import dev.matinee.protocol.runtime.SingleStoreSpec;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleConsumer;
import java.util.function.Supplier;

/**
 * Replays one trace through the stores of several scenarios. A {@link BlockPipeline} reads the trace once, and passes
 * each block to one {@link StoreReplay} for each scenario.
 */
public final class ReplayEngine {
    /** Keeps the array of {@link #nextRequests} below the largest size of an array, with a margin of two blocks. */
    private static final int MAX_CLAIRVOYANT_REQUESTS = Integer.MAX_VALUE - 2 * RequestBlock.CAPACITY;

    private ReplayEngine() {}

    /**
     * Returns the scenario's trace if the scenario can take the fast path, and otherwise empty. It can if it is a trace
     * on a single store, with no script, no audit, no players and no viewers who leave early.
     */
    public static Optional<Trace> fastPathTraceOf(Scenario scenario) {
        boolean eligible = SingleStoreSpec.of(scenario.deployment()).isPresent()
                && scenario.script().lines().isEmpty()
                && scenario.viewerModel().leaveShare() == 0
                && scenario.players().isEmpty()
                && !scenario.audit();
        return eligible && scenario.workload() instanceof TraceWorkload workload
                ? Optional.of(workload.trace())
                : Optional.empty();
    }

    /**
     * Returns whether the scenario's store must know future requests, as Belady's does. Only the fast path can run it.
     */
    public static boolean needsFuture(Scenario scenario) {
        return SingleStoreSpec.of(scenario.deployment())
                .filter(spec -> spec.store().needsFuture())
                .isPresent();
    }

    /**
     * Replays the requests for each scenario, and returns their summaries in the same order. The requests are the trace
     * that {@link #fastPathTraceOf} has returned for all the scenarios, or a sample of it.
     */
    public static List<RunSummary> replay(
            RequestSource trace, List<Scenario> scenarios, int threads, DoubleConsumer progress) {
        Optional<int[]> next = scenarios.stream().anyMatch(ReplayEngine::needsFuture)
                ? Optional.of(nextRequests(trace))
                : Optional.empty();
        Supplier<List<StoreReplay>> newReplays = () -> {
            List<StoreReplay> replays = scenarios.stream().map(StoreReplay::new).toList();
            next.ifPresent(positions -> replays.forEach(replay -> replay.setNextRequests(positions)));
            return replays;
        };
        return BlockPipeline.run(trace, newReplays, threads, progress).stream()
                .map(StoreReplay::finish)
                .toList();
    }

    /**
     * Returns, for each request by its position in the trace, the position of the next request for the same video, or
     * {@link Integer#MAX_VALUE} if there is none. The array may be longer than the trace.
     */
    private static int[] nextRequests(RequestSource trace) {
        IntArrayList next = new IntArrayList();
        IntArrayList lastByVideo = new IntArrayList();
        for (RequestBlock block : trace.blocks()) {
            if (next.size() > MAX_CLAIRVOYANT_REQUESTS) {
                throw new BadInputException("belady takes at most two billion requests");
            }
            for (int row = 0; row < block.size(); row++) {
                // Videos are numbered in order of first appearance, so a new video's number is the size of the list.
                if (block.video(row) == lastByVideo.size()) {
                    lastByVideo.add(next.size());
                } else {
                    int previous = lastByVideo.set(block.video(row), next.size());
                    next.set(previous, next.size());
                }
                next.add(Integer.MAX_VALUE);
            }
        }
        return next.elements();
    }
}
