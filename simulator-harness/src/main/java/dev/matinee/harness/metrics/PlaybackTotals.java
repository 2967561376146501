package dev.matinee.harness.metrics;

import dev.matinee.core.measure.Metrics;
import dev.matinee.core.settings.Micros;
import dev.matinee.harness.player.PlaybackSpan;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;

/** What viewers saw in one period: how long they played and at what bit rate, and how they stalled. */
final class PlaybackTotals {
    private final LongSet stalledViewers = new LongOpenHashSet();
    private long playedMicros;
    private double playedBitMicros;
    private long stalledMicros;
    private long stalls;

    /** Adds the part of a span that lies in the period. A stall counts in every period that has a part of it. */
    void add(PlaybackSpan span, long micros) {
        if (micros > 0 && span.state() == PlaybackSpan.State.PLAYING) {
            playedMicros += micros;
            playedBitMicros += (double) micros * (double) span.bitsPerSecond();
        } else if (micros > 0 && span.state() == PlaybackSpan.State.STALLED) {
            stalledMicros += micros;
            stalls++;
            stalledViewers.add(span.viewer());
        }
    }

    double playedSeconds() {
        return (double) playedMicros / Micros.SECOND;
    }

    double meanBitsPerSecond() {
        return playedMicros == 0 ? 0 : playedBitMicros / (double) playedMicros;
    }

    void reportStalls(Metrics metrics) {
        metrics.putReal("stall_s", (double) stalledMicros / Micros.SECOND);
        metrics.putCount("stalls", stalls);
        metrics.putCount("viewers_stalled", stalledViewers.size());
    }

    /** Adds what a fault cost its viewers, given the same period of a run without the fault. */
    void reportCosts(Metrics costs, PlaybackTotals baseline) {
        reportStalls(costs);
        costs.putReal("extra_stall_s", (double) (stalledMicros - baseline.stalledMicros) / Micros.SECOND);
        costs.putCount("extra_stalls", stalls - baseline.stalls);
        costs.putCount("extra_viewers_stalled", (long) stalledViewers.size() - baseline.stalledViewers.size());
        costs.putReal("bits_per_second_lost", baseline.meanBitsPerSecond() - meanBitsPerSecond());
    }
}
