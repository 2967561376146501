package dev.matinee.harness.sizing;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.BadInputException;
import dev.matinee.core.settings.Settings;
import dev.matinee.harness.engine.RunSummary;
import dev.matinee.harness.replay.BlockPipeline;
import dev.matinee.harness.replay.ReplayEngine;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.trace.Trace;
import dev.matinee.harness.trace.TraceCache;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.stream.LongStream;

/**
 * Computes the hit ratios of one cache on one trace at any capacities. Each figure comes from the cheapest method that
 * is right for it: stack distances where they are exact or nearly so, and replays otherwise.
 */
public final class CacheSizer {
    public static final int DEFAULT_POINTS = 16;

    /** A shorter trace is quick to replay at every capacity, so its figures are never estimated. */
    private static final long MAX_REQUESTS_TO_REPLAY_WHOLE = 2_000_000;

    // How many capacities each round of the search for a target tries. A pass over the trace costs the same however
    // many it counts, but each replay costs as much again.
    private static final int CAPACITIES_PER_PASS = 1 << 16;
    private static final int CAPACITIES_PER_REPLAY = 3;

    /** The search among estimates ends when it has the capacity within this share, which is well below their error. */
    private static final double ESTIMATE_TOLERANCE = 0.01;

    private final Scenario scenario;
    private final Trace trace;
    private final DoubleConsumer progress;
    private final TraceFootprint footprint;
    private final MiniatureReplay replays;
    private final Map<Long, CurvePoint> pointByCapacity = new HashMap<>();

    /** The least capacity from which stack distances give the policy's figures, or {@link Long#MAX_VALUE}. */
    private final long stackFromBytes;

    /**
     * Makes the first pass over the scenario's trace.
     *
     * @param expected capacities that will be asked for, so that this pass can count them too
     * @param mustBeExact whether even a long trace is replayed whole, where stack distances do not apply
     */
    public CacheSizer(
            Settings settings,
            TraceCache traces,
            List<Long> expected,
            boolean mustBeExact,
            Consumer<String> notes,
            DoubleConsumer progress) {
        this.scenario = Scenario.read(settings, traces, notes);
        this.trace = ReplayEngine.fastPathTraceOf(scenario)
                .orElseThrow(() -> new BadInputException(
                        "size is for one cache, with no script, audit, players or viewers who leave. "
                                + "For more, use 'matinee replay' with a list of capacities."));
        this.progress = progress;
        LruPass first = runPass(
                LongStream.concat(CapacityGrid.round(), expected.stream().mapToLong(Long::longValue)));
        this.footprint = first.footprint();
        scenario.duration().endForTrace(footprint.lastMicros() + 1);
        if (footprint.requests() == 0) {
            throw new BadInputException("no request falls between the warm-up and the end of the duration");
        }
        boolean mayEstimate = !mustBeExact && footprint.requests() > MAX_REQUESTS_TO_REPLAY_WHOLE;
        boolean usesStack = policy().equals("lru") && (first.isExact() || (mayEstimate && first.hasCloseBounds()));
        this.stackFromBytes = usesStack ? footprint.largestBytes() : Long.MAX_VALUE;
        keepPoints(first);
        this.replays = new MiniatureReplay(
                scenario,
                footprint,
                capacity -> Scenario.read(settings.with("servers.capacity", capacity), traces, note -> {}),
                mayEstimate);
    }

    private String policy() {
        return scenario.settings().get("store.policy").asText();
    }

    private LruPass runPass(LongStream capacities) {
        long[] ascending = capacities.sorted().distinct().toArray();
        return BlockPipeline.run(trace, () -> List.of(new LruPass(scenario.duration(), ascending)), 1, progress)
                .get(0);
    }

    private void keepPoints(LruPass pass) {
        pass.points().stream()
                .filter(point -> point.capacityBytes() >= stackFromBytes)
                .forEach(point -> pointByCapacity.put(point.capacityBytes(), point));
    }

    /** Returns this many capacities, from a small share of the trace to all of it. */
    public List<Long> spread(int points) {
        return Arrays.stream(CapacityGrid.spread(footprint, points)).boxed().toList();
    }

    /** Returns the curve at these capacities, with the least capacity for a byte hit ratio if one is given. */
    public HitRatioCurve curve(List<Long> capacities, OptionalDouble target, Consumer<String> notes) {
        List<CurvePoint> points = pointsAt(capacities.stream().mapToLong(Long::longValue));
        RunSummary.noteOnGrowingSizes(replays.runs()).ifPresent(notes);
        return new HitRatioCurve(
                policy(),
                footprint,
                points,
                target.stream()
                        .mapToObj(ratio -> new HitRatioCurve.Target(ratio, leastFor(ratio)))
                        .findFirst());
    }

    /** Returns the figures in ascending order of capacity, and computes those that are not known yet. */
    private List<CurvePoint> pointsAt(LongStream capacities) {
        List<Long> ascending = capacities.sorted().distinct().boxed().toList();
        List<Long> unknown = ascending.stream()
                .filter(capacity -> !pointByCapacity.containsKey(capacity))
                .toList();
        if (unknown.stream().anyMatch(capacity -> capacity >= stackFromBytes)) {
            keepPoints(runPass(unknown.stream().mapToLong(Long::longValue)));
        }
        replays.pointsAt(
                        unknown.stream()
                                .filter(capacity -> capacity < stackFromBytes)
                                .toList(),
                        progress)
                .forEach(point -> pointByCapacity.put(point.capacityBytes(), point));
        return ascending.stream()
                .map(capacity -> requireNonNull(pointByCapacity.get(capacity)))
                .toList();
    }

    /**
     * Returns the least capacity whose byte hit ratio reaches the target, or empty if none does. Each round takes the
     * first capacity that reaches it, and the next looks between that one and the one before. Where the curve is not
     * monotonic, a smaller capacity between two that were tried might reach it too.
     */
    private Optional<CurvePoint> leastFor(double target) {
        Optional<CurvePoint> least = Optional.empty();
        long tooSmall = 0;
        for (long[] candidates = firstCandidates(); candidates.length > 0; ) {
            for (CurvePoint point : pointsAt(Arrays.stream(candidates))) {
                if (point.byteHitRatio() >= target) {
                    least = Optional.of(point);
                    break;
                }
                tooSmall = point.capacityBytes();
            }
            candidates = least.isEmpty() ? new long[0] : candidatesBetween(tooSmall, least.get());
        }
        return least;
    }

    /** Some policies evict before they are quite full, so the last candidate has room for the trace twice. */
    private long[] firstCandidates() {
        long roomForAll = (long) Math.min(1e18, 2.0 * (double) footprint.distinctBytes());
        LongStream byStack =
                CapacityGrid.round().filter(capacity -> capacity >= stackFromBytes && capacity <= 2 * roomForAll);
        LongStream coarse = Arrays.stream(CapacityGrid.spread(footprint, DEFAULT_POINTS));
        return LongStream.concat(
                        LongStream.concat(coarse, byStack),
                        LongStream.of(roomForAll).filter(any -> stackFromBytes > roomForAll))
                .toArray();
    }

    private long[] candidatesBetween(long tooSmall, CurvePoint enough) {
        long high = enough.capacityBytes();
        if (!enough.exact() && (double) (high - tooSmall) <= ESTIMATE_TOLERANCE * (double) high) {
            return new long[0];
        }
        return CapacityGrid.between(
                tooSmall, high, tooSmall + 1 >= stackFromBytes ? CAPACITIES_PER_PASS : CAPACITIES_PER_REPLAY);
    }
}
