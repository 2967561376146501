package dev.matinee.harness.metrics;

import dev.matinee.core.measure.Metrics;
import dev.matinee.core.settings.Micros;
import dev.matinee.harness.player.PlaybackSpan;
import java.util.DoubleSummaryStatistics;

/** Measures what the viewers of players see, from the end of the warm-up until the last of them has gone. */
public final class PlaybackStats {
    private final MeasurementWindow window;
    private final ListenerNotifier notifier;
    private final FaultCostTracker faultCosts;
    private final PlaybackTotals totals = new PlaybackTotals();
    private final DoubleSummaryStatistics startUpMicros = new DoubleSummaryStatistics();
    private long viewers;

    PlaybackStats(MeasurementWindow window, ListenerNotifier notifier, FaultCostTracker faultCosts) {
        this.window = window;
        this.notifier = notifier;
        this.faultCosts = faultCosts;
    }

    public void recordSpan(PlaybackSpan span) {
        notifier.onPlayback(span);
        faultCosts.recordPlayback(span);
        totals.add(span, span.overlapMicros(window.startMicros(), Long.MAX_VALUE));
        if (span.state() == PlaybackSpan.State.STARTING && window.isMeasured(span.fromMicros())) {
            startUpMicros.accept((double) (span.toMicros() - span.fromMicros()));
            viewers++;
        } else if (!window.isMeasured(span.fromMicros()) && window.isMeasured(span.toMicros())) {
            // Each viewer who is there when the warm-up ends has exactly one such span.
            viewers++;
        }
    }

    void report(Metrics metrics) {
        metrics.putCount("viewers", viewers);
        metrics.putReal("played_s", totals.playedSeconds());
        metrics.putReal("played_bits_per_second", totals.meanBitsPerSecond());
        metrics.putReal("startup_mean_ms", startUpMicros.getAverage() / Micros.MILLISECOND);
        totals.reportStalls(metrics);
        metrics.markHeadline("played_bits_per_second", 6);
        metrics.markHeadline("stall_s", 7);
    }
}
