package dev.matinee.harness.trace;

import dev.matinee.core.measure.Metrics;
import dev.matinee.core.settings.Micros;
import dev.matinee.harness.trace.block.RequestBlock;
import dev.matinee.harness.trace.format.TraceReader;
import dev.matinee.node.status.JsonWriter;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongArrays;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/**
 * Describes a trace, for {@code matinee inspect}: how each file was parsed, the numbers of requests,
 * videos and bytes, and how popularity is distributed.
 */
public final class TraceInspection {
    /** Videos with fewer requests are left out of the Zipf fit, since their counts are mostly noise. */
    private static final int MIN_COUNT_TO_FIT = 5;

    private final LongArrayList requestsByVideo = new LongArrayList();
    private List<Map<String, Object>> files = List.of();
    private long requests;
    private int clients;
    private long outOfOrder;
    private boolean hasSizes;
    private double bytes;
    private double distinctBytes;
    private long firstMicros;
    private long lastMicros;

    TraceInspection() {}

    static TraceInspection of(Iterable<RequestBlock> blocks) {
        TraceInspection inspection = new TraceInspection();
        blocks.forEach(inspection::add);
        return inspection;
    }

    /** Adds what only the reader knows, once all blocks have been added, and returns this inspection. */
    TraceInspection finish(TraceReader reader) {
        files = reader.facts().stream().map(JsonWriter::fieldsOf).toList();
        clients = reader.requests().clients().count();
        outOfOrder = reader.requests().outOfOrderCount();
        hasSizes = !reader.lacksSizes();
        return this;
    }

    /** Returns the sum of the videos' sizes, each as its first request has it. */
    public long distinctBytes() {
        return (long) distinctBytes;
    }

    /** Returns the statistics. Those in bytes are left out if the trace has no sizes. */
    public Metrics metrics() {
        Metrics metrics = new Metrics();
        metrics.putCount("requests", requests);
        metrics.putCount("videos", requestsByVideo.size());
        metrics.putCount("clients", clients);
        if (hasSizes) {
            metrics.putCount("bytes_requested", (long) bytes);
            metrics.putCount("distinct_bytes", distinctBytes());
        }
        metrics.putReal("span_s", (double) (lastMicros - firstMicros) / Micros.SECOND);
        metrics.putCount("out_of_order", outOfOrder);
        addPopularity(metrics, (double) requests);
        return metrics;
    }

    void add(RequestBlock block) {
        requests += block.size();
        for (int row = 0; row < block.size(); row++) {
            // Videos are numbered as they first appear, so this is the video's first request.
            if (block.video(row) == requestsByVideo.size()) {
                requestsByVideo.add(0);
                distinctBytes += (double) block.bytes(row);
            }
            requestsByVideo.elements()[block.video(row)]++;
            bytes += (double) block.wantedBytes(row);
            firstMicros = Math.min(firstMicros, block.micros(row));
            lastMicros = Math.max(lastMicros, block.micros(row));
        }
    }

    private void addPopularity(Metrics metrics, double requests) {
        long[] descendingCounts = requestsByVideo.toLongArray();
        Arrays.sort(descendingCounts);
        LongArrays.reverse(descendingCounts);
        for (int percent : new int[] {1, 10}) {
            long top = Arrays.stream(descendingCounts)
                    .limit((descendingCounts.length * (long) percent + 99) / 100)
                    .sum();
            metrics.putRatio("top_" + percent + "_percent_ratio", (double) top, requests);
        }
        metrics.putRatio(
                "asked_once_ratio",
                (double) Arrays.stream(descendingCounts)
                        .filter(count -> count == 1)
                        .count(),
                descendingCounts.length);
        // Even a cache of unlimited size misses the first request for each video.
        metrics.putRatio("best_hit_ratio", requests - descendingCounts.length, requests);
        double[] logCounts = Arrays.stream(descendingCounts)
                .filter(count -> count >= MIN_COUNT_TO_FIT)
                .mapToDouble(count -> StrictMath.log((double) count))
                .toArray();
        if (logCounts.length > 2) {
            metrics.putReal("zipf_exponent", -slopeByLogRank(logCounts));
        }
    }

    /**
     * Returns the slope of log(count) against log(rank), by weighted least squares. Each rank has the weight 1/rank, so
     * that every doubling of the rank counts the same and the long tail does not dominate the fit.
     */
    private static double slopeByLogRank(double[] logCounts) {
        double weights = 0;
        double x = 0;
        double y = 0;
        double xx = 0;
        double xy = 0;
        for (int rank = 1; rank <= logCounts.length; rank++) {
            double logRank = StrictMath.log(rank);
            weights += 1.0 / rank;
            x += logRank / rank;
            y += logCounts[rank - 1] / rank;
            xx += logRank * logRank / rank;
            xy += logRank * logCounts[rank - 1] / rank;
        }
        return (weights * xy - x * y) / (weights * xx - x * x);
    }

    /** Returns the fields of each file's {@link TraceReader.FileFacts}. */
    public List<Map<String, Object>> files() {
        return files;
    }
}
