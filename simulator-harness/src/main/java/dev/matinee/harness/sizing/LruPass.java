package dev.matinee.harness.sizing;

import dev.matinee.harness.engine.RunSummary;
import dev.matinee.harness.scenario.RunDuration;
import dev.matinee.harness.trace.block.RequestBlock;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One pass over a trace, which collects its totals and its LRU hits at each of a list of capacities.
 *
 * <p>If a video is asked for at several sizes, a cache holds it at that of the request that brought it in, which
 * depends on the capacity. No one stack then fits all capacities, but two give bounds. One has each video at the
 * smallest of its sizes so far, and counts every hit that a real cache can have. The other has it at the largest, and
 * counts only hits that a real cache must have. The second stack is copied from the first when a size first changes.
 */
final class LruPass implements Consumer<RequestBlock> {
    /** Bounds are used only if no ratio is further than this from the middle of them. Samples are about as good. */
    private static final double MAX_ERROR = 0.005;

    /** A stack, with the histogram of its distances. */
    private record CountedStack(StackDistances distances, DistanceHistogram histogram) {
        void request(int video, long sizeBytes, long countedBytes) {
            long distance = distances.request(video, sizeBytes);
            if (countedBytes > 0) {
                histogram.add(distance, countedBytes);
            }
        }
    }

    private final RunDuration duration;
    private final TraceFootprint footprint;
    private final CountedStack smallest;

    /** Null for as long as no size has changed. */
    private @Nullable CountedStack largest;

    /** The counted bytes beyond each video's smallest size: the most that can be hits which no cache held. */
    private long grownBytes;

    /** Prepares a pass. The capacities must be positive, distinct and in ascending order. */
    LruPass(RunDuration duration, long[] capacities) {
        this.duration = duration;
        this.footprint = new TraceFootprint(duration);
        this.smallest = new CountedStack(new StackDistances(), new DistanceHistogram(capacities));
    }

    @Override
    public void accept(RequestBlock block) {
        footprint.accept(block);
        smallest.distances().prefetch(block);
        if (largest != null) {
            largest.distances().prefetch(block);
        }
        long endMicros = duration.latestEndMicros();
        for (int row = 0; row < block.size() && block.micros(row) < endMicros; row++) {
            boolean isCounted = block.micros(row) >= duration.warmUpMicros();
            request(block.video(row), block.bytes(row), isCounted ? block.wantedBytes(row) : 0);
        }
    }

    private void request(int video, long sizeBytes, long countedBytes) {
        long smallestBefore = smallest.distances().sizeOr(video, sizeBytes);
        if (largest == null && sizeBytes != smallestBefore) {
            largest = new CountedStack(
                    smallest.distances().copy(), smallest.histogram().copy());
        }
        smallest.request(video, Math.min(sizeBytes, smallestBefore), countedBytes);
        if (largest != null) {
            largest.request(video, Math.max(sizeBytes, largest.distances().sizeOr(video, sizeBytes)), countedBytes);
            grownBytes += Math.max(0, countedBytes - smallestBefore);
        }
    }

    TraceFootprint footprint() {
        return footprint;
    }

    /** Whether no size changes, so that the {@link #points} are exact. */
    boolean isExact() {
        return largest == null;
    }

    /** Whether sizes change so little that the bounds are close, and that no warning about growing sizes is due. */
    boolean hasCloseBounds() {
        return (double) grownBytes
                        <= RunSummary.MIN_UNHELD_SHARE_TO_NOTE
                                * (double) (footprint.bytes() - footprint.firstRequestBytes())
                && points().stream()
                        .allMatch(point -> Math.max(point.hitRatioError(), point.byteHitRatioError()) <= MAX_ERROR);
    }

    /**
     * Returns the figures at those capacities that hold the largest video. A smaller cache does not admit such a video,
     * which then pushes no others out, so stack distances do not apply to it.
     */
    List<CurvePoint> points() {
        List<CurvePoint> most = smallest.histogram().points(footprint);
        List<CurvePoint> least = largest == null ? most : largest.histogram().points(footprint);
        return IntStream.range(0, most.size())
                .mapToObj(i -> CurvePoint.between(least.get(i), most.get(i)))
                .filter(point -> point.capacityBytes() >= footprint.largestBytes())
                .toList();
    }
}
