package dev.matinee.harness.metrics;

import dev.matinee.core.measure.Metrics;
import dev.matinee.core.settings.Micros;
import dev.matinee.harness.faults.FaultScript;
import dev.matinee.harness.player.PlaybackSpan;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * Measures what each fault costs. Every request, wait, message and interruption is attributed to the latest fault at or
 * before its time, and counted in that fault's {@link FaultWindow}.
 *
 * <p>The baseline run, which has the same requests and no faults, is measured over the same windows.
 * {@link #compareWith} then reports the difference. Parameters named {@code networkMicros} are on the network clock, as
 * are the lengths of waits, and other times are media time.
 */
public final class FaultCostTracker {
    /**
     * A fault that no script announces is noticed only after it has begun. So while such faults are possible, this many
     * of the latest events wait before they are attributed. A live cluster needs several seconds to produce them.
     */
    private static final int MAX_UNATTRIBUTED = 200_000;

    /** An event at a media time, as its effect on the counts of a window. */
    private record Event(long atMicros, Consumer<FaultWindow> update) {}

    /** The windows in order of their start. */
    private final List<FaultWindow> windows = new ArrayList<>();

    /** The windows by start time. Faults at one instant cannot be told apart, so each is charged all that follows. */
    private final NavigableMap<Long, List<FaultWindow>> windowsByTime = new TreeMap<>();

    /** A request that waits for longer than this counts as delayed. */
    private final long delayThresholdMicros;

    private final boolean hasPlayers;
    private final HitTimeline hits = new HitTimeline();
    private final Deque<Event> unattributed = new ArrayDeque<>();
    private boolean expectsUnscripted;

    /** The window of the step that is being applied. If that step has none, this one is in no list. */
    private FaultWindow windowOfCurrentStep = new FaultWindow(new FaultLabel("", 0));

    FaultCostTracker(List<FaultLabel> faults, long delayThresholdMicros, boolean hasPlayers) {
        this.hasPlayers = hasPlayers;
        this.delayThresholdMicros = delayThresholdMicros;
        faults.forEach(this::addWindow);
    }

    private FaultWindow addWindow(FaultLabel label) {
        FaultWindow window = new FaultWindow(label);
        windows.add(window);
        windows.sort(Comparator.comparingLong(FaultWindow::atMicros));
        windowsByTime
                .computeIfAbsent(label.atMicros(), unused -> new ArrayList<>())
                .add(window);
        return window;
    }

    /** Must be called just before a line of the script is applied. */
    public void beginStep(FaultScript.Line line, long networkMicros) {
        FaultLabel label = FaultLabel.of(line);
        windowOfCurrentStep = windows.stream()
                .filter(window -> line.isFault() && window.label.equals(label) && window.beganMicros.isEmpty())
                .findFirst()
                .orElseGet(() -> new FaultWindow(label));
        windowOfCurrentStep.beganMicros = OptionalLong.of(networkMicros);
    }

    /** Returns the window of the step that is being applied. What is counted there for no fault is not reported. */
    public FaultWindow currentStep() {
        return windowOfCurrentStep;
    }

    /** Must be called before the first request of a run in which {@link #beginUnscripted} may be called. */
    public void expectUnscriptedFaults() {
        expectsUnscripted = true;
    }

    /** Opens the window of a fault that was made by hand. It may have begun a few seconds ago. */
    public FaultWindow beginUnscripted(FaultLabel label, long beganNetworkMicros) {
        FaultWindow window = addWindow(label);
        window.beganMicros = OptionalLong.of(beganNetworkMicros);
        return window;
    }

    /** Forgets the script's faults that were due after the last viewer had gone. */
    public void dropFaultsThatNeverBegan() {
        windows.removeIf(window -> window.beganMicros.isEmpty());
    }

    /** Returns the run's faults, scripted or not, in order of their start. */
    public List<FaultLabel> faults() {
        return windows.stream().map(window -> window.label).toList();
    }

    /** Records that another server has taken this one for dead. Only the first detection of each fault counts. */
    public void markDetected(ServerId server, long networkMicros) {
        for (FaultWindow window : windows) {
            if (window.unrecovered.contains(server) && window.detectMicros.isEmpty()) {
                window.detectMicros = window.delayUntil(networkMicros);
            }
        }
    }

    /** Records that the server is back. A fault's time to revive ends when the last of its servers is back. */
    public void markRecovered(ServerId server, long networkMicros) {
        for (FaultWindow window : windows) {
            if (window.unrecovered.remove(server) && window.unrecovered.isEmpty()) {
                window.reviveMicros = window.delayUntil(networkMicros);
            }
        }
    }

    /**
     * Records how many bytes a server cached when it last stopped, and how many it caches now that it has started. Only
     * its first start after a fault counts, as for the time to revive.
     */
    void recordContents(ServerId server, long bytesBefore, long bytesAfter) {
        windows.stream()
                .filter(window -> window.servers.contains(server))
                .reduce((earlier, later) -> later)
                .ifPresent(window -> {
                    window.bytesBefore.putIfAbsent(server, bytesBefore);
                    window.bytesAfter.putIfAbsent(server, bytesAfter);
                });
    }

    /** Records how long a client waited for its answer, or for its place in a batch. */
    public void recordWait(long nowMicros, long waitedMicros) {
        updateWindowsAt(nowMicros, window -> {
            window.longestWaitMicros = Math.max(window.longestWaitMicros, waitedMicros);
            window.delayed += waitedMicros > delayThresholdMicros ? 1 : 0;
        });
    }

    void recordRequest(long arrivalMicros) {
        updateWindowsAt(arrivalMicros, window -> window.unanswered++);
    }

    void recordAnswer(long arrivalMicros, long requestId, boolean hit, boolean refused) {
        if (!windows.isEmpty() || expectsUnscripted) {
            hits.add(requestId, arrivalMicros, hit);
            updateWindowsAt(arrivalMicros, window -> {
                window.unanswered--;
                window.refused += refused ? 1 : 0;
            });
        }
    }

    void recordInterruption(long nowMicros) {
        updateWindowsAt(nowMicros, window -> window.interrupted++);
    }

    void recordDownload(long endMicros, long takenMicros, long originBytes) {
        updateWindowsAt(endMicros, window -> {
            window.downloads++;
            window.downloadMicros += (double) takenMicros;
            window.originBytes += originBytes;
        });
    }

    /** Records a download that never ended. Its time runs until now, and its missing bytes count as the origin's. */
    public void recordUnfinishedDownload(long nowMicros, long takenMicros, long originBytes) {
        recordDownload(nowMicros, takenMicros, originBytes);
        updateWindowsAt(nowMicros, window -> window.unfinished++);
    }

    /** Gives each window the part of the span that lies in it. */
    void recordPlayback(PlaybackSpan span) {
        if (windows.isEmpty() && !expectsUnscripted) {
            return;
        }
        for (long fromMicros = span.fromMicros(); fromMicros < span.toMicros(); ) {
            long micros = span.overlapMicros(fromMicros, nextFaultAfter(fromMicros));
            updateWindowsAt(fromMicros, window -> window.playback.add(span, micros));
            fromMicros += micros;
        }
    }

    private long nextFaultAfter(long micros) {
        return Objects.requireNonNullElse(windowsByTime.higherKey(micros), Long.MAX_VALUE);
    }

    void recordResumption(long nowMicros) {
        updateWindowsAt(nowMicros, window -> window.resumed++);
    }

    void recordMessage(long nowMicros) {
        updateWindowsAt(nowMicros, window -> window.messages++);
    }

    private void updateWindowsAt(long atMicros, Consumer<FaultWindow> update) {
        if (!expectsUnscripted) {
            attribute(atMicros, update);
            return;
        }
        unattributed.add(new Event(atMicros, update));
        attributeAllBut(MAX_UNATTRIBUTED);
    }

    private void attributeAllBut(int latest) {
        while (unattributed.size() > latest) {
            Event event = unattributed.remove();
            attribute(event.atMicros(), event.update());
        }
    }

    private void attribute(long atMicros, Consumer<FaultWindow> update) {
        // Every message comes through here, and most runs have no fault.
        Map.Entry<Long, List<FaultWindow>> current =
                windowsByTime.isEmpty() ? null : windowsByTime.floorEntry(atMicros);
        if (current != null) {
            current.getValue().forEach(update);
        }
    }

    /** Returns a summary of each fault's cost, relative to a run of the same requests without faults. */
    public List<FailoverSummary> compareWith(FaultCostTracker baseline, Deployment deployment) {
        attributeAllBut(0);
        List<FailoverSummary> summaries = new ArrayList<>();
        for (int i = 0; i < windows.size(); i++) {
            FaultWindow window = windows.get(i);
            long untilMicros = nextFaultAfter(window.atMicros());
            HitTimeline.Dip dip = hits.dipBelow(baseline.hits, window.atMicros(), untilMicros);
            List<String> names = window.servers.stream().map(deployment::nameOf).toList();
            summaries.add(new FailoverSummary(window.label.text(), names, costs(window, baseline.windows.get(i), dip)));
        }
        return summaries;
    }

    private Metrics costs(FaultWindow window, FaultWindow baseline, HitTimeline.Dip dip) {
        Metrics costs = new Metrics();
        costs.putReal("at_s", seconds(window.atMicros()));
        window.queuedMicros.ifPresent(micros -> costs.putReal("time_in_queue_s", seconds(micros)));
        window.detectMicros.ifPresent(micros -> costs.putReal("time_to_detect_s", seconds(micros)));
        window.reviveMicros.ifPresent(micros -> costs.putReal("time_to_revive_s", seconds(micros)));
        costs.putReal("longest_wait_s", seconds(window.longestWaitMicros));
        costs.putCount("requests_delayed", window.delayed);
        costs.putCount("extra_refused", window.refused - baseline.refused);
        costs.putCount("unanswered", window.unanswered);
        costs.putCount("extra_interrupted", window.interrupted - baseline.interrupted);
        costs.putReal("hit_ratio_dip", dip.depth());
        costs.putReal("dip_length_s", seconds(dip.lengthMicros()));
        costs.putCount("extra_messages", window.messages - baseline.messages);
        if (window.downloads + baseline.downloads > 0) {
            costs.putCount("downloads_resumed", window.resumed);
            costs.putCount("downloads_unfinished", window.unfinished);
            costs.putReal("extra_download_s", (window.downloadMicros - baseline.downloadMicros) / Micros.SECOND);
            costs.putCount("extra_origin_bytes", window.originBytes - baseline.originBytes);
        }
        if (hasPlayers) {
            window.playback.reportCosts(costs, baseline.playback);
        }
        long bytesBefore = sum(window.bytesBefore);
        if (bytesBefore > 0) {
            costs.putRatio("contents_kept", (double) sum(window.bytesAfter), (double) bytesBefore);
        }
        if (window.handoverPages > 0) {
            costs.putCount("handover_pages", window.handoverPages);
            costs.putCount("handover_bytes", window.handoverBytes);
        }
        return costs;
    }

    private static long sum(Map<ServerId, Long> bytesByServer) {
        return bytesByServer.values().stream().mapToLong(Long::longValue).sum();
    }

    private static double seconds(long micros) {
        return (double) micros / Micros.SECOND;
    }
}
