package dev.matinee.harness.engine;

import dev.matinee.harness.metrics.Recorder;
import dev.matinee.harness.workload.Arrival;
import dev.matinee.protocol.Protocols;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.wire.Codec;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import java.util.ArrayList;
import java.util.List;

/** The viewers. They ask, follow redirects, and hold the servers to one sound answer for each request. */
final class Clients {
    /** A request that has no outcome yet, and the servers that it has been to. */
    private record Open(Request request, long askedMicros, long waitingSinceMicros, List<ServerId> visited) {}

    private final Stage stage;
    private final Recorder recorder;
    private final List<ServerId> entrances;
    private final Codec codec = new Codec(Protocols.wireTypes());
    private final Long2ObjectMap<Open> open = new Long2ObjectLinkedOpenHashMap<>();
    private long requests;

    Clients(Stage stage, Recorder recorder, List<ServerId> entrances) {
        this.stage = stage;
        this.recorder = recorder;
        this.entrances = entrances;
    }

    void arrive(Arrival arrival) {
        Request request =
                new Request(++requests, arrival.video(), arrival.video().sizeBytes(), false);
        Open asking = new Open(request, arrival.atMicros(), stage.network().nowMicros(), new ArrayList<>(2));
        open.put(request.id(), asking);
        recorder.asked(arrival.atMicros(), request);
        ask(asking, entrances.get(arrival.client() % entrances.size()), request);
    }

    private void ask(Open asking, ServerId server, Request request) {
        asking.visited().add(server);
        recorder.clientMessage(asking.askedMicros(), codec.size(request));
        stage.send(server, request);
    }

    void onReply(ServerId from, Reply reply) {
        Open asking = open.get(reply.requestId());
        if (asking == null) {
            violation(reply.requestId(), "got a reply after its outcome");
            return;
        }
        recorder.clientMessage(asking.askedMicros(), codec.size(reply));
        if (reply instanceof Reply.Redirect redirect) {
            follow(asking, redirect.to());
        } else if (reply instanceof Reply.Answer answer) {
            finish(asking, from, answer);
        }
    }

    private void follow(Open asking, ServerId server) {
        if (asking.visited().contains(server)) {
            violation(asking.request().id(), "was redirected in a loop");
        } else {
            ask(asking, server, asking.request().afterRedirect());
        }
    }

    private void finish(Open asking, ServerId server, Reply.Answer answer) {
        open.remove(answer.requestId());
        if (answer.cachedBytes() < 0 || answer.cachedBytes() > asking.request().wantedBytes()) {
            violation(answer.requestId(), "was served " + answer.cachedBytes() + " bytes that it did not ask for");
        }
        long waitedMicros = stage.network().nowMicros() - asking.waitingSinceMicros();
        recorder.answered(asking.askedMicros(), asking.request(), server, answer, waitedMicros);
    }

    boolean areWaiting() {
        return !open.isEmpty();
    }

    void giveUp() {
        open.keySet().forEach((long id) -> violation(id, "never got an outcome"));
    }

    private void violation(long requestId, String what) {
        recorder.violations().add(stage.media().nowMicros(), "request " + requestId + " " + what);
    }
}
