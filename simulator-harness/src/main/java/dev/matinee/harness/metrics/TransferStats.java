package dev.matinee.harness.metrics;

import dev.matinee.core.measure.Metrics;
import dev.matinee.core.settings.Micros;
import dev.matinee.harness.topology.LinkLayout;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import org.HdrHistogram.Histogram;

/**
 * Measures what moving the video cost: each client's wait and distance, and the load of each link. A download is
 * measured if its request arrived after the warm-up, and bytes on a link if they moved after it.
 */
public final class TransferStats {
    /** The 99th percentile is exact to this many digits. */
    private static final int PERCENTILE_DIGITS = 3;

    private final LinkLayout layout;
    private final MeasurementWindow window;
    private final ListenerNotifier notifier;
    private final FaultCostTracker faultCosts;
    private final long[] bytesInWindowByLink;
    private final Histogram firstByteHistogram = new Histogram(PERCENTILE_DIGITS);
    private final DoubleSummaryStatistics firstByteMicros = new DoubleSummaryStatistics();
    private final DoubleSummaryStatistics transferMicros = new DoubleSummaryStatistics();
    private final DoubleSummaryStatistics distanceMicros = new DoubleSummaryStatistics();
    private long bytesAcrossCluster;
    private long bytesSentByOrigin;
    private long delayedHits;
    private long resumed;
    private long unfinished;
    private long unfinishedInAll;

    TransferStats(LinkLayout layout, MeasurementWindow window, ListenerNotifier notifier, FaultCostTracker faultCosts) {
        this.faultCosts = faultCosts;
        this.layout = layout;
        this.window = window;
        this.notifier = notifier;
        this.bytesInWindowByLink = new long[layout.linkCount()];
    }

    /** Records that the answer to an arrival's request has started a download. */
    public void recordStart(long arrivalMicros, boolean isDelayedHit) {
        unfinishedInAll++;
        if (window.isMeasured(arrivalMicros)) {
            unfinished++;
            delayedHits += isDelayedHit ? 1 : 0;
        }
    }

    /** Records that a client has asked again for the rest of its video. */
    public void recordResumption(long arrivalMicros, long nowMicros) {
        faultCosts.recordResumption(nowMicros);
        resumed += window.isMeasured(arrivalMicros) ? 1 : 0;
    }

    /**
     * Records a download that is complete.
     *
     * @param waitMicros the time from the request to the first byte
     * @param movingMicros the time from the first byte to the last
     * @param meanDistanceMicros how far its bytes came, on average
     * @param originBytes how many of its bytes no cache served
     */
    public void recordDownload(
            long arrivalMicros, long waitMicros, long movingMicros, double meanDistanceMicros, long originBytes) {
        if (layout.isTimed()) {
            faultCosts.recordDownload(
                    arrivalMicros + waitMicros + movingMicros, waitMicros + movingMicros, originBytes);
        }
        unfinishedInAll--;
        notifier.onDownload(arrivalMicros, waitMicros, movingMicros);
        if (window.isMeasured(arrivalMicros)) {
            unfinished--;
            firstByteHistogram.recordValue(waitMicros);
            firstByteMicros.accept((double) waitMicros);
            transferMicros.accept((double) movingMicros);
            distanceMicros.accept(meanDistanceMicros);
        }
    }

    /** Returns how many downloads have started and are not complete, including those of the warm-up. */
    public long unfinishedDownloads() {
        return unfinishedInAll;
    }

    /** Records one period's traffic. The period must not span the end of the warm-up or that of the arrivals. */
    public void recordTraffic(LinkTraffic traffic) {
        notifier.onTraffic(traffic);
        if (window.isMeasured(traffic.fromMicros())) {
            bytesAcrossCluster += traffic.bytesAcrossCluster();
            bytesSentByOrigin += traffic.bytesByLink().getLong(LinkLayout.ORIGIN_LINK);
        }
        if (window.overlapMicros(traffic.fromMicros(), traffic.toMicros()) > 0) {
            Arrays.setAll(
                    bytesInWindowByLink,
                    link -> bytesInWindowByLink[link] + traffic.bytesByLink().getLong(link));
        }
    }

    void report(Metrics metrics) {
        if (layout.isTimed()) {
            reportTimes(metrics);
        }
        if (layout.followsRequests()) {
            metrics.putReal("source_distance_ms", distanceMicros.getAverage() / Micros.MILLISECOND);
            metrics.markHeadline("source_distance_ms", 3);
            metrics.putCount("bytes_sent_by_origin", bytesSentByOrigin);
        }
        if (layout.traffic() != LinkLayout.Traffic.NONE) {
            metrics.putCount("bytes_between_servers", bytesAcrossCluster);
        }
        double seconds = (double) window.lengthMicros() / Micros.SECOND;
        for (int link = 0; link < layout.linkCount(); link++) {
            if (layout.capacityOf(link) != LinkLayout.UNLIMITED) {
                double bits = (double) bytesInWindowByLink[link] * Byte.SIZE;
                metrics.putRatio("link_use." + layout.nameOf(link), bits, (double) layout.capacityOf(link) * seconds);
            }
        }
    }

    private void reportTimes(Metrics metrics) {
        double percentileMicros =
                Math.min((double) firstByteHistogram.getValueAtPercentile(99), Math.max(0, firstByteMicros.getMax()));
        metrics.putCount("delayed_hits", delayedHits);
        metrics.putReal("first_byte_mean_ms", firstByteMicros.getAverage() / Micros.MILLISECOND);
        metrics.putReal("first_byte_p99_ms", percentileMicros / Micros.MILLISECOND);
        metrics.putReal("transfer_mean_ms", transferMicros.getAverage() / Micros.MILLISECOND);
        metrics.markHeadline("first_byte_mean_ms", 4);
        metrics.markHeadline("transfer_mean_ms", 5);
        metrics.putCount("downloads_resumed", resumed);
        metrics.putCount("downloads_unfinished", unfinished);
    }
}
