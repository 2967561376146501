package dev.matinee.harness.report;

import dev.matinee.core.settings.Micros;
import dev.matinee.harness.player.PlaybackSpan;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Keeps the spans of some viewers around one moment of a run, so that one viewer's buffer can be drawn. */
final class BufferTraces {
    /** A corner of the line that is drawn. The components' names become fields of the page's data. */
    record BufferPoint(double atS, double bufferS) {}

    private static final long BEFORE_MICROS = 30 * Micros.SECOND;
    private static final long AFTER_MICROS = 90 * Micros.SECOND;
    private static final int MAX_VIEWERS = 500;
    private static final int MAX_SPANS = 400;

    private final long momentMicros;
    private final Map<Long, List<PlaybackSpan>> spansByViewer = new LinkedHashMap<>();

    BufferTraces(long momentMicros) {
        this.momentMicros = momentMicros;
    }

    void add(PlaybackSpan span) {
        if (span.overlapMicros(momentMicros - BEFORE_MICROS, momentMicros + AFTER_MICROS) > 0
                && (spansByViewer.size() < MAX_VIEWERS || spansByViewer.containsKey(span.viewer()))) {
            List<PlaybackSpan> spans = spansByViewer.computeIfAbsent(span.viewer(), first -> new ArrayList<>());
            if (spans.size() < MAX_SPANS) {
                spans.add(span);
            }
        }
    }

    /**
     * Returns the viewer who stalled longest after the moment, beyond what that viewer did in the baseline. Among
     * equals it is the one who lost most buffer, and then the first.
     */
    Optional<Long> worstViewer(BufferTraces baseline) {
        return spansByViewer.keySet().stream()
                .filter(viewer -> spansAfterMoment(viewer).findAny().isPresent())
                .max(Comparator.<Long>comparingLong(viewer -> stalledMicros(viewer) - baseline.stalledMicros(viewer))
                        .thenComparingDouble(viewer -> baseline.meanBufferMicros(viewer) - meanBufferMicros(viewer)));
    }

    private Stream<PlaybackSpan> spansAfterMoment(long viewer) {
        return spansByViewer.getOrDefault(viewer, List.of()).stream().filter(span -> span.toMicros() > momentMicros);
    }

    private long stalledMicros(long viewer) {
        return spansAfterMoment(viewer)
                .filter(span -> span.state() == PlaybackSpan.State.STALLED)
                .mapToLong(span -> span.overlapMicros(momentMicros, Long.MAX_VALUE))
                .sum();
    }

    private double meanBufferMicros(long viewer) {
        return spansAfterMoment(viewer)
                .mapToLong(PlaybackSpan::bufferMicros)
                .average()
                .orElse(0);
    }

    /** Returns the viewer's buffer at the start and the end of each span. It falls only while the video plays. */
    List<BufferPoint> pointsOf(long viewer) {
        List<BufferPoint> points = new ArrayList<>();
        for (PlaybackSpan span : spansByViewer.getOrDefault(viewer, List.of())) {
            long playedMicros = span.state() == PlaybackSpan.State.PLAYING ? span.toMicros() - span.fromMicros() : 0;
            points.add(pointOf(span.fromMicros(), span.bufferMicros()));
            points.add(pointOf(span.toMicros(), span.bufferMicros() - playedMicros));
        }
        return points;
    }

    private static BufferPoint pointOf(long atMicros, long bufferMicros) {
        return new BufferPoint((double) atMicros / Micros.SECOND, (double) bufferMicros / Micros.SECOND);
    }
}
