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

    private long requests;
    private long continuations;

    Audience(Scenario scenario, Stage stage, Recorder recorder) {
        this.scenario = scenario;
        this.stage = stage;
        this.recorder = recorder;
        this.entrances = new Entrances(scenario.deployment().entrances());
        this.calls = new Calls(scenario, stage, recorder, entrances);
    }

    void arrive(Arrival arrival) {
        Request request = new Request(++requests, arrival.video(), 0, false);
        recorder.asked(arrival.atMicros(), request);
        calls.make(arrival, request, (server, answer, waitedMicros) -> {
            recorder.answered(arrival.atMicros(), request, server, answer, waitedMicros);
            if (answer.outcome().opensStream()) {
                Habits.Whims whims = scenario.habits().of(request.id(), arrival.video());
                new Viewer(this, stage.media(), recorder, arrival, whims).watch(request, server, answer);
            }
        });
    }

    /** Asks for the rest of a video. The id is negative, so that arrivals keep their numbers whatever viewers do. */
    void askForRest(Arrival arrival, long fromByte, Viewer viewer) {
        if (stage.media().nowMicros() < scenario.endMicros()) {
            Request request = new Request(--continuations, arrival.video(), fromByte, false);
            calls.make(arrival, request, (server, answer, waitedMicros) -> viewer.goOn(request, server, answer));
        }
    }

    void onReply(ServerId from, Reply reply) {
        if (reply instanceof Reply.Answer answer) {
            calls.onAnswer(from, answer);
        } else if (reply instanceof Reply.Redirect redirect) {
            calls.onRedirect(from, redirect);
        } else if (reply instanceof Reply.Queued queued) {
            calls.onQueued(from, queued);
        } else {
            calls.count(stage.media().nowMicros(), reply);
            Viewer viewer = playing.get(reply.requestId());
            if (viewer != null && viewer.isServedBy(from)) {
                viewer.onNews(reply);
            }
        }
    }

    void onServerUp(ServerId server) {
        entrances.set(server, true);
    }

    /** Its viewers notice at once, for their connections break. */
    void onServerGone(ServerId server) {
        entrances.set(server, false);
        calls.onServerGone(server);
        playing.values().stream()
                .filter(viewer -> viewer.isServedBy(server))
                .toList()
                .forEach(Viewer::reconnect);
    }

    /** Returns false if the server has gone since it answered. */
    boolean attach(long requestId, ServerId server, Viewer viewer) {
        playing.put(requestId, viewer);
        return entrances.isUp(server);
    }

    void detach(long requestId) {
        playing.remove(requestId);
    }

    Calls calls() {
        return calls;
    }
}
