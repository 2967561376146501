package dev.matinee.harness.report;

import dev.matinee.core.settings.Micros;
import dev.matinee.harness.player.PlaybackSpan;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Sums what viewers saw in equal slices of time. Nobody knows in advance when the last viewer will go, so the slices
 * are merged in pairs whenever the run outgrows them.
 */
final class PlaybackTimeline {
    /**
     * One slice. The components' names become fields of the page's data.
     *
     * @param viewersStalled the mean number of viewers who were stalled
     * @param viewersWatching the mean number who were playing or stalled
     * @param stallS the stalled time from the start of the run to the end of the slice
     */
    record PlaybackBucket(
            double atS, double viewersStalled, double viewersWatching, double stallS, double playedMbps) {}

    private static final int SLICES = 240;
    private static final long FIRST_SLICE_MICROS = 125 * Micros.MILLISECOND;

    private final double[] stalledMicros = new double[SLICES];
    private final double[] playedMicros = new double[SLICES];
    private final double[] playedBitMicros = new double[SLICES];
    private long sliceMicros = FIRST_SLICE_MICROS;
    private long endMicros;

    void add(PlaybackSpan span) {
        endMicros = Math.max(endMicros, span.toMicros());
        while (endMicros / SLICES >= sliceMicros) {
            sliceMicros *= 2;
            Stream.of(stalledMicros, playedMicros, playedBitMicros).forEach(PlaybackTimeline::mergePairs);
        }
        for (int slice = (int) (span.fromMicros() / sliceMicros); slice <= span.toMicros() / sliceMicros; slice++) {
            double micros = (double) span.overlapMicros(slice * sliceMicros, (slice + 1) * sliceMicros);
            stalledMicros[slice] += span.state() == PlaybackSpan.State.STALLED ? micros : 0;
            playedMicros[slice] += span.state() == PlaybackSpan.State.PLAYING ? micros : 0;
            playedBitMicros[slice] += micros * (double) span.bitsPerSecond();
        }
    }

    private static void mergePairs(double[] sums) {
        for (int slice = 0; slice < SLICES; slice++) {
            sums[slice] = 2 * slice < SLICES ? sums[2 * slice] + sums[2 * slice + 1] : 0;
        }
    }

    /** Returns when the last viewer went. */
    long endMicros() {
        return endMicros;
    }

    /** Returns the slices up to then, in time order. */
    List<PlaybackBucket> slices() {
        List<PlaybackBucket> slices = new ArrayList<>();
        double stalledSoFarMicros = 0;
        for (int slice = 0; slice * sliceMicros < endMicros; slice++) {
            stalledSoFarMicros += stalledMicros[slice];
            slices.add(new PlaybackBucket(
                    (slice + 0.5) * (double) sliceMicros / Micros.SECOND,
                    stalledMicros[slice] / (double) sliceMicros,
                    (stalledMicros[slice] + playedMicros[slice]) / (double) sliceMicros,
                    stalledSoFarMicros / Micros.SECOND,
                    playedMicros[slice] == 0 ? 0 : playedBitMicros[slice] / playedMicros[slice] / 1e6));
        }
        return slices;
    }
}
