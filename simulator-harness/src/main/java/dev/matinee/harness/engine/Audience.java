package dev.matinee.harness.engine;

import dev.matinee.harness.metrics.Recorder;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.workload.Arrival;
import dev.matinee.harness.workload.Habits;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;

/** All the clients of a run. Each arrival makes a request and, if the answer opens a stream, becomes a viewer. */
final class Audience {
    private final Scenario scenario;
    private final Stage stage;
    private final Recorder recorder;
    private final Entrances entrances;
    private final Calls calls;

    /** The viewers that are playing, by the request that opened their present stream, oldest first. */
    private final Long2ObjectMap<Viewer> playing = new Long2ObjectLinkedOpenHashMap<>();

    /** A viewer who leaves closes its stream. Where there are no streams, it asks only for what it will watch. */
    private final boolean asksForAll;

    private long requests;
    private long continuations;

    Audience(Scenario scenario, Stage stage, Recorder recorder) {
        this.scenario = scenario;
        this.stage = stage;
        this.recorder = recorder;
        this.asksForAll =
                scenario.deployment().opensStreams() || scenario.habits().leaveShare() == 0;
        this.entrances = new Entrances(scenario.deployment().entrances());
        this.calls = new Calls(scenario, stage, recorder, entrances);
    }

    void arrive(Arrival arrival) {
        long id = ++requests;
        Request request = Request.upTo(
                id,
                arrival.video(),
                asksForAll
                        ? arrival.video().sizeBytes()
                        : scenario.habits().of(id, arrival.video()).bytesUntilLeaving());
        stage.media().setCause(id);
        recorder.asked(arrival.atMicros(), request);
        calls.make(arrival, request, (server, answer, waitedMicros) -> {
            recorder.answered(arrival.atMicros(), request, server, answer, waitedMicros);
            if (answer.outcome().opensStream()) {
                Habits.Whims whims = scenario.habits().of(request.id(), arrival.video());
                new Viewer(this, stage.media(), recorder, arrival, whims).watch(request, server, answer);
            }
        });
        stage.media().setCause(0);
    }

    /** Asks for the rest of a video. The id is negative, so that arrivals keep their numbers whatever viewers do. */
    void askForRest(Arrival arrival, long fromByte, Viewer viewer) {
        if (stage.media().nowMicros() < scenario.endMicros()) {
            Request request = new Request(--continuations, arrival.video(), fromByte);
            calls.make(arrival, request, (server, answer, waitedMicros) -> viewer.goOn(request, server, answer));
        }
    }

    void onReply(ServerId from, Reply reply) {
        calls.onReply(from, reply);
        if (reply instanceof Reply.Switched || reply instanceof Reply.Interrupted) {
            Viewer viewer = playing.get(reply.requestId());
            if (viewer != null && viewer.isServedBy(from)) {
                viewer.onNews(reply);
            }
        }
    }

    void onHealth(ServerId server, boolean up) {
        entrances.set(server, up);
        calls.onHealth(server, up);
        if (!up) {
            playing.values().stream()
                    .filter(viewer -> viewer.isServedBy(server))
                    .toList()
                    .forEach(Viewer::reconnect);
        }
    }

    /** A server that is said to be down may have died since it answered, or have just come back. Time will tell. */
    void attach(long requestId, ServerId server, Viewer viewer) {
        playing.put(requestId, viewer);
        if (!entrances.isUp(server)) {
            stage.network().after(scenario.detection().byClientsMicros(), () -> {
                if (!entrances.isUp(server) && playing.containsKey(requestId)) {
                    viewer.reconnect();
                }
            });
        }
    }

    void detach(long requestId) {
        playing.remove(requestId);
    }

    Calls calls() {
        return calls;
    }
}
