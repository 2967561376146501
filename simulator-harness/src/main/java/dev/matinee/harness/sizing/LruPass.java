package dev.matinee.harness.sizing;

import dev.matinee.harness.scenario.RunDuration;
import dev.matinee.harness.trace.block.RequestBlock;
import java.util.List;
import java.util.function.Consumer;

/** One pass over a trace, which collects its totals and its LRU hits at each of a list of capacities. */
final class LruPass implements Consumer<RequestBlock> {
    private final RunDuration duration;
    private final TraceFootprint footprint;
    private final StackDistances distances = new StackDistances();
    private final DistanceHistogram histogram;

    /** Prepares a pass. The capacities must be positive, distinct and in ascending order. */
    LruPass(RunDuration duration, long[] capacities) {
        this.duration = duration;
        this.footprint = new TraceFootprint(duration);
        this.histogram = new DistanceHistogram(capacities);
    }

    @Override
    public void accept(RequestBlock block) {
        footprint.accept(block);
        distances.prefetch(block);
        long endMicros = duration.latestEndMicros();
        for (int row = 0; row < block.size() && block.micros(row) < endMicros; row++) {
            long distance = distances.request(block.video(row), block.bytes(row));
            if (block.micros(row) >= duration.warmUpMicros()) {
                histogram.add(distance, block.wantedBytes(row));
            }
        }
    }

    TraceFootprint footprint() {
        return footprint;
    }

    /**
     * Returns the least capacity from which {@link #points} are those of a real LRU cache, or {@link Long#MAX_VALUE} if
     * they are at none. A smaller cache does not admit the largest videos, and so they do not push others out.
     */
    long exactFromBytes() {
        return distances.sizeHasChanged() ? Long.MAX_VALUE : footprint.largestBytes();
    }

    List<CurvePoint> points() {
        return histogram.points(footprint);
    }
}
