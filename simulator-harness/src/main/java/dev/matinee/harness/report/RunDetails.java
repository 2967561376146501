package dev.matinee.harness.report;

import dev.matinee.core.settings.Micros;
import dev.matinee.harness.animation.FaultClips;
import dev.matinee.harness.metrics.LinkTraffic;
import dev.matinee.harness.metrics.MessageEvent;
import dev.matinee.harness.metrics.RunListener;
import dev.matinee.harness.player.PlaybackSpan;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.protocol.server.Reply;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Listens to one run, and collects what the report shows beyond its metrics: a timeline, the number of messages between
 * each pair of servers, the video on the links, what viewers saw, and the messages of a few single requests.
 */
public final class RunDetails implements RunListener {
    /**
     * One time slice of the run. The components' names become fields of the page's data and columns of
     * {@code timeline.csv}.
     *
     * @param atS the middle of the slice, in seconds from the start of the run
     * @param answerWaitMs the mean time that the slice's requests waited for an answer
     * @param messagesPerS the rate of messages between servers
     */
    public record TimeBucket(double atS, long requests, double hitRatio, double answerWaitMs, double messagesPerS) {}

    private final Scenario scenario;
    private final RunTimeline timeline;
    private final TrafficMatrix matrix;
    private final VideoDetails video;
    private final RequestTraces requestTraces;
    private final PlaybackDetails playback;
    private final PlaybackDetails baselinePlayback;

    private final Optional<FaultClips> clips;

    /** Only a run that is animated gets clips, which are far larger than its other details. */
    public RunDetails(Scenario scenario, List<Long> tracedRequests, boolean isAnimated) {
        this.clips = isAnimated ? Optional.of(new FaultClips(scenario)) : Optional.empty();
        this.scenario = scenario;
        this.timeline = new RunTimeline(scenario.endMicros());
        this.playback = new PlaybackDetails(scenario);
        this.baselinePlayback = new PlaybackDetails(scenario);
        this.matrix = new TrafficMatrix(scenario.deployment().serverNames());
        this.video = new VideoDetails(scenario);
        this.requestTraces = new RequestTraces(tracedRequests, scenario.warmUpMicros());
    }

    @Override
    public void onMessage(MessageEvent event) {
        requestTraces.add(event);
        if (event.isBetweenServers()) {
            if (isCharted(event.atMicros())) {
                timeline.messageSent(event.atMicros());
            }
            if (event.atMicros() >= scenario.warmUpMicros()) {
                matrix.add(event);
            }
        }
    }

    @Override
    public void onAnswer(long askedMicros, Reply.Answer answer, long waitedMicros) {
        if (isCharted(askedMicros)) {
            timeline.answered(askedMicros, answer.cachedBytes() > 0, waitedMicros);
        }
        requestTraces.answered(answer);
    }

    @Override
    public void onDownload(long arrivalMicros, long firstByteMicros, long transferMicros) {
        if (isCharted(arrivalMicros)) {
            video.addDownload(arrivalMicros, firstByteMicros + transferMicros);
        }
    }

    /** Players go on long after the last arrival, and all that they then cause would pile up in the last slice. */
    private boolean isCharted(long atMicros) {
        return scenario.players().isEmpty() || atMicros < scenario.endMicros();
    }

    @Override
    public void onPlayback(PlaybackSpan span) {
        playback.onPlayback(span);
    }

    @Override
    public List<RunListener> baselineListeners() {
        return scenario.players().isPresent() ? List.of(baselinePlayback) : List.of();
    }

    @Override
    public void onTraffic(LinkTraffic traffic) {
        video.addTraffic(traffic);
    }

    /** Returns this object, and any other listener that collects a part of the details. */
    public List<RunListener> listeners() {
        return Stream.<RunListener>concat(Stream.of(this), clips.stream()).toList();
    }

    List<TimeBucket> slices() {
        return timeline.slices();
    }

    /** Returns everything that was collected, in the form that {@code run.js} reads. */
    Map<String, Object> data() {
        Map<String, Object> data = new LinkedHashMap<>();
        data.put("warm_up_s", (double) scenario.warmUpMicros() / Micros.SECOND);
        data.put("end_s", (double) scenario.endMicros() / Micros.SECOND);
        data.put(
                "script",
                scenario.script().lines().stream()
                        .filter(line -> line.step().atMicros() < scenario.scriptEndMicros())
                        .map(line ->
                                List.of((double) line.step().atMicros() / Micros.SECOND, line.text(), line.isFault()))
                        .toList());
        data.put("timeline", slices());
        data.put("matrix", matrix.data());
        data.put("stories", requestTraces.data(MessageLog.namesOf(scenario)));
        video.addTo(data);
        clips.ifPresent(animation -> data.put("clips", animation.data()));
        scenario.players().ifPresent(players -> data.put("playback", playback.data(baselinePlayback)));
        return data;
    }
}
