package dev.matinee.harness.sizing;

import dev.matinee.harness.metrics.ByteTotals;
import dev.matinee.harness.scenario.RunDuration;
import dev.matinee.harness.trace.block.RequestBlock;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import java.util.function.Consumer;

/**
 * The totals of a trace, and how its distinct bytes build up. Requests before the end of the warm-up add videos, but
 * are not counted. Those after the end of the run are ignored.
 */
public final class TraceFootprint implements Consumer<RequestBlock> {
    private final RunDuration duration;

    // By video: the distinct bytes once it has been asked for, and how many requests were counted before that.
    private final LongArrayList distinctBytesWith = new LongArrayList();
    private final LongArrayList requestsBefore = new LongArrayList();

    private long distinctBytes;
    private long largestBytes;
    private long requests;
    private long bytes;
    private long firstRequests;
    private long firstRequestBytes;
    private long lastMicros;

    TraceFootprint(RunDuration duration) {
        this.duration = duration;
    }

    @Override
    public void accept(RequestBlock block) {
        long endMicros = duration.latestEndMicros();
        for (int row = 0; row < block.size() && block.micros(row) < endMicros; row++) {
            boolean isFirst = block.video(row) == requestsBefore.size();
            if (isFirst) {
                distinctBytes = ByteTotals.add(distinctBytes, block.bytes(row));
                distinctBytesWith.add(distinctBytes);
                requestsBefore.add(requests);
            }
            largestBytes = Math.max(largestBytes, block.bytes(row));
            if (block.micros(row) >= duration.warmUpMicros()) {
                requests++;
                bytes = ByteTotals.add(bytes, block.wantedBytes(row));
                firstRequests += isFirst ? 1 : 0;
                firstRequestBytes += isFirst ? block.wantedBytes(row) : 0;
            }
        }
        lastMicros = block.micros(block.size() - 1);
    }

    /** Returns the share of the counted requests that came before the trace had asked for more than this capacity. */
    double shareBeforeFull(long capacityBytes) {
        int found = Arrays.binarySearch(distinctBytesWith.elements(), 0, videos(), capacityBytes);
        int firstThatDoesNotFit = found >= 0 ? found + 1 : -found - 1;
        return firstThatDoesNotFit == videos() ? 1 : (double) requestsBefore.getLong(firstThatDoesNotFit) / requests;
    }

    public int videos() {
        return requestsBefore.size();
    }

    public long distinctBytes() {
        return distinctBytes;
    }

    long largestBytes() {
        return largestBytes;
    }

    public long requests() {
        return requests;
    }

    public long bytes() {
        return bytes;
    }

    /** Returns how many counted requests were the first for their video, and so miss at every capacity. */
    public long firstRequests() {
        return firstRequests;
    }

    long firstRequestBytes() {
        return firstRequestBytes;
    }

    long lastMicros() {
        return lastMicros;
    }

    public long warmUpMicros() {
        return duration.warmUpMicros();
    }

    /** Returns the byte hit ratio of a cache that never has to evict. */
    public double bestByteHitRatio() {
        return (double) (bytes - firstRequestBytes) / bytes;
    }
}
