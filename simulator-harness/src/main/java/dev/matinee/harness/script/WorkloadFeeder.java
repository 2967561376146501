package dev.matinee.harness.script;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.settings.Micros;
import dev.matinee.core.settings.Unit;
import dev.matinee.harness.workload.Arrival;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * Plays a part of the scenario's workload into a script, to fill the caches before the commands that matter. Each call
 * goes on where the one before has stopped, however much time other commands have let pass in between.
 */
final class WorkloadFeeder {
    private final ScriptedCluster cluster;
    private final VideoBook videos;
    private @Nullable Iterator<Arrival> arrivals;

    /** An arrival that has been read, and is not due yet. */
    private @Nullable Arrival next;

    /** How much of the workload's own time has been played. */
    private long playedMicros;

    WorkloadFeeder(ScriptedCluster cluster, VideoBook videos) {
        this.cluster = cluster;
        this.videos = videos;
    }

    void play(CommandWords command) {
        boolean isCount = command.withWords(1, 1).words().get(0).matches("\\d+");
        long mostRequests = isCount ? command.amount(0, Unit.WHOLE_NUMBER) : Long.MAX_VALUE;
        long untilMicros =
                isCount ? Long.MAX_VALUE : playedMicros + cluster.requireReachable(command.amount(0, Unit.MICROS));
        long startMicros = cluster.nowMicros();
        cluster.clients().takeOutcomes();
        LongAdder requests = new LongAdder();
        cluster.transcript().quietly(() -> {
            for (Arrival arrival = peek();
                    arrival != null && arrival.atMicros() < untilMicros && requests.sum() < mostRequests;
                    arrival = peek()) {
                submit(arrival);
                requests.increment();
            }
            advanceTo(isCount ? playedMicros : untilMicros);
        });
        SortedMap<String, Long> outcomes = cluster.clients().takeOutcomes();
        StringBuilder text = new StringBuilder(
                "played " + requests.sum() + " requests in " + Micros.format(cluster.nowMicros() - startMicros));
        outcomes.forEach(
                (outcome, count) -> text.append(", ").append(count).append(' ').append(outcome));
        cluster.transcript()
                .print(text.toString(), new TreeMap<>(Map.of("requests", requests.sum(), "outcomes", outcomes)));
    }

    private @Nullable Arrival peek() {
        if (arrivals == null) {
            arrivals = cluster.scenario().workload().arrivals();
        }
        if (next == null && arrivals.hasNext()) {
            next = arrivals.next();
        }
        return next;
    }

    private void submit(Arrival arrival) {
        next = null;
        advanceTo(arrival.atMicros());
        Video video = arrival.video();
        videos.remember(video);
        long toByte = cluster.scenario().deployment().opensStreams() ? video.sizeBytes() : arrival.wantedBytes();
        cluster.clients().request(cluster.clients().serverOf(arrival.client()), video, 0, toByte, List.of());
    }

    private void advanceTo(long workloadMicros) {
        cluster.runFreelyUntil(cluster.nowMicros() + workloadMicros - playedMicros);
        playedMicros = workloadMicros;
    }
}
