package dev.matinee.harness.report;

import dev.matinee.core.settings.Micros;
import dev.matinee.harness.metrics.FaultLabel;
import dev.matinee.harness.metrics.MessageEvent;
import dev.matinee.harness.metrics.RunListener;
import dev.matinee.harness.player.PlaybackSpan;
import dev.matinee.harness.scenario.Scenario;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Collects what the report shows of a run's players: all viewers over time, and single buffers around each of the first
 * few faults. A run without faults has them around the end of its warm-up.
 */
final class PlaybackDetails implements RunListener {
    private static final int MAX_FAULTS = 4;

    private final List<FaultLabel> moments;
    private final PlaybackTimeline timeline = new PlaybackTimeline();
    private final List<BufferTraces> buffers;

    PlaybackDetails(Scenario scenario) {
        List<FaultLabel> faults = scenario.script().faultsBefore(scenario.scriptEndMicros()).stream()
                .limit(MAX_FAULTS)
                .map(FaultLabel::of)
                .toList();
        this.moments = faults.isEmpty() ? List.of(new FaultLabel("", scenario.warmUpMicros())) : faults;
        this.buffers = moments.stream()
                .map(moment -> new BufferTraces(moment.atMicros()))
                .toList();
    }

    @Override
    public void onMessage(MessageEvent event) {}

    @Override
    public void onPlayback(PlaybackSpan span) {
        timeline.add(span);
        buffers.forEach(traces -> traces.add(span));
    }

    /** Returns what was collected, in the form that {@code playback.js} reads. The baseline may have had no run. */
    Map<String, Object> data(PlaybackDetails baseline) {
        List<Map<String, Object>> views = new ArrayList<>();
        for (int i = 0; i < moments.size(); i++) {
            bufferView(moments.get(i), buffers.get(i), baseline.buffers.get(i)).ifPresent(views::add);
        }
        return new TreeMap<>(Map.of(
                "end_s",
                (double) timeline.endMicros() / Micros.SECOND,
                "timeline",
                timeline.slices(),
                "baseline",
                baseline.timeline.slices(),
                "buffers",
                views));
    }

    private static Optional<Map<String, Object>> bufferView(
            FaultLabel moment, BufferTraces traces, BufferTraces baseline) {
        return traces.worstViewer(baseline)
                .map(viewer -> new TreeMap<>(Map.of(
                        "fault", moment.text(),
                        "viewer", viewer > 0 ? "viewer " + viewer : "live viewer " + -viewer,
                        "points", traces.pointsOf(viewer),
                        "baseline", baseline.pointsOf(viewer))));
    }
}
