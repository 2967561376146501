package dev.matinee.harness.sizing;

import dev.matinee.core.store.StorePolicy;
import dev.matinee.harness.engine.RunSummary;
import dev.matinee.harness.replay.ReplayEngine;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.study.MeanEstimate;
import dev.matinee.harness.trace.Trace;
import dev.matinee.harness.trace.block.BlockBuilder;
import dev.matinee.harness.trace.block.BlockSpool;
import dev.matinee.harness.trace.block.RequestBlock;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.function.DoubleConsumer;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Gets the figures of any policy by running its real store. A short trace is replayed whole at each capacity.
 *
 * <p>For a long trace, a hash of their numbers picks a share of the videos, and all requests for those are replayed
 * through a cache that is smaller by the same factor. See Waldspurger, Saemundsson, Ahmad and Park, "Cache Modeling and
 * Optimization using Miniature Simulations". This class differs from the paper in two ways:
 * <ul>
 * <li>It replays eight samples with no video in common, and takes a confidence interval from their spread.
 * <li>It scales up only the misses of repeated requests, and adds the trace's first requests, which are known exactly.
 * A very popular video nearly always hits, so it then matters little whether a sample has it.
 * </ul>
 */
final class MiniatureReplay {

    private static final int SAMPLES = 8;

    /** A sample has one video in two to the power of its bits. With fewer bits, the samples would save no work. */
    private static final int MIN_BITS = 4;

    private static final int MIN_VIDEOS_IN_SAMPLE = 4096;

    // A miniature cache behaves like the real one only if it holds many videos, and several of the largest.
    private static final int MIN_VIDEOS_IN_CACHE = 200;
    private static final int MIN_LARGEST_IN_CACHE = 4;

    /** How many stores are in memory at once. */
    private static final int STORES_PER_PASS = 8;

    /** One sample's requests and their totals. */
    private record Sample(BlockSpool requests, TraceFootprint footprint) {}

    private final Scenario scenario;
    private final Trace trace;
    private final TraceFootprint footprint;
    private final LongFunction<Scenario> scenarioAt;
    private final boolean maySample;
    private final List<RunSummary> runs = new ArrayList<>();

    /**
     * Prepares replays of a scenario's trace.
     *
     * @param scenarioAt gives the scenario with another capacity
     */
    MiniatureReplay(
            Scenario scenario, TraceFootprint footprint, LongFunction<Scenario> scenarioAt, boolean mayEstimate) {
        this.scenario = scenario;
        this.trace = ReplayEngine.fastPathTraceOf(scenario).orElseThrow();
        this.footprint = footprint;
        this.scenarioAt = scenarioAt;
        // The other stores have limits besides their capacity, which would not shrink with it.
        this.maySample = mayEstimate && StorePolicy.read(scenario.settings()).keepsWholeVideos();
    }

    /** Returns the figures at these capacities, in no particular order. */
    List<CurvePoint> pointsAt(List<Long> capacities, DoubleConsumer progress) {
        List<CurvePoint> points = new ArrayList<>();
        capacities.stream()
                .collect(Collectors.groupingBy(this::bitsFor, TreeMap::new, Collectors.toList()))
                .forEach((bits, alike) -> {
                    points.addAll(bits == 0 ? replayWhole(alike) : replaySamples(alike, bits));
                    progress.accept((double) points.size() / capacities.size());
                });
        return points;
    }

    /** Returns every run so far. */
    List<RunSummary> runs() {
        return runs;
    }

    /** Returns the bits of the smallest sample that is large enough for this capacity, or 0 for the whole trace. */
    private int bitsFor(long capacityBytes) {
        double meanBytes = (double) footprint.distinctBytes() / footprint.videos();
        double leastCapacity =
                Math.max(MIN_VIDEOS_IN_CACHE * meanBytes, MIN_LARGEST_IN_CACHE * (double) footprint.largestBytes());
        double maxFactor = Math.min((double) footprint.videos() / MIN_VIDEOS_IN_SAMPLE, capacityBytes / leastCapacity);
        int bits = Math.getExponent(maxFactor);
        return maySample && bits >= MIN_BITS ? bits : 0;
    }

    private List<CurvePoint> replayWhole(List<Long> capacities) {
        List<RunSummary> results = replay(trace.blocks(), capacities, 0);
        return IntStream.range(0, capacities.size())
                .mapToObj(i -> CurvePoint.exact(
                        capacities.get(i),
                        countOf(results.get(i), "misses"),
                        countOf(results.get(i), "bytes_from_origin"),
                        footprint))
                .toList();
    }

    private List<CurvePoint> replaySamples(List<Long> capacities, int bits) {
        double[][] misses = new double[capacities.size()][SAMPLES];
        double[][] missedBytes = new double[capacities.size()][SAMPLES];
        List<Sample> samples = drawSamples(bits);
        for (int s = 0; s < SAMPLES; s++) {
            TraceFootprint sampled = samples.get(s).footprint();
            try (BlockSpool requests = samples.get(s).requests()) {
                List<RunSummary> results = replay(requests, capacities, bits);
                for (int i = 0; i < capacities.size(); i++) {
                    misses[i][s] = scaleUp(countOf(results.get(i), "misses") - sampled.firstRequests(), bits)
                            + (double) footprint.firstRequests();
                    missedBytes[i][s] =
                            scaleUp(countOf(results.get(i), "bytes_from_origin") - sampled.firstRequestBytes(), bits)
                                    + (double) footprint.firstRequestBytes();
                }
            }
        }
        return IntStream.range(0, capacities.size())
                .mapToObj(i -> CurvePoint.estimated(
                        capacities.get(i), MeanEstimate.of(misses[i]), MeanEstimate.of(missedBytes[i]), footprint))
                .toList();
    }

    private static double scaleUp(long amount, int bits) {
        return Math.scalb((double) amount, bits);
    }

    /** Returns the samples. A video is in the one whose index equals the leading bits of its hash, or else in none. */
    private List<Sample> drawSamples(int bits) {
        List<Sample> samples = Stream.generate(
                        () -> new Sample(new BlockSpool(), new TraceFootprint(scenario.duration())))
                .limit(SAMPLES)
                .toList();
        List<BlockBuilder> builders = samples.stream()
                .map(sample -> new BlockBuilder(sample.footprint().andThen(sample.requests()::add)))
                .toList();
        long salt = scenario.streams().stream("size/sample").nextLong();
        for (RequestBlock block : trace.blocks()) {
            for (int row = 0; row < block.size(); row++) {
                long index = HashCommon.murmurHash3(salt + block.video(row)) >>> (Long.SIZE - bits);
                if (index < SAMPLES) {
                    builders.get((int) index).addCopy(block, row, block.video(row));
                }
            }
        }
        builders.forEach(BlockBuilder::flush);
        return samples;
    }

    /**
     * Replays the requests at each capacity, divided by two to the power of the bits. That takes several passes, so the
     * requests are stored ones, which need not be parsed again.
     */
    private List<RunSummary> replay(Iterable<RequestBlock> requests, List<Long> capacities, int bits) {
        List<RunSummary> results = new ArrayList<>();
        for (int from = 0; from < capacities.size(); from += STORES_PER_PASS) {
            List<Scenario> scenarios = capacities.stream()
                    .skip(from)
                    .limit(STORES_PER_PASS)
                    .map(capacity -> scenarioAt.apply(capacity >> bits))
                    .toList();

            results.addAll(ReplayEngine.replay(
                    () -> requests, scenarios, Runtime.getRuntime().availableProcessors(), share -> {}));
        }
        runs.addAll(results);
        return results;
    }

    private static long countOf(RunSummary run, String metric) {
        return run.metrics().get(metric).longValue();
    }
}
