package dev.matinee.harness.engine;

import dev.matinee.harness.metrics.Recorder;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.workload.Arrival;
import dev.matinee.protocol.Protocols;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.wire.Codec;
import it.unimi.dsi.fastutil.longs.Long2LongLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import java.util.OptionalLong;

/** Gets each request its answer: follows redirects, tries again elsewhere, and holds servers to one sound answer. */
final class Calls {

    /** A client waits this many of the servers' own time-outs before it wonders whether its request was lost. */
    private static final int TIMEOUTS_OF_PATIENCE = 4;

    private static final int MAX_REMEMBERED = 100_000;

    private final Stage stage;
    private final Recorder recorder;
    private final Entrances entrances;
    private final OptionalLong timeoutMicros;
    private final Codec codec = new Codec(Protocols.wireTypes());
    private final Long2ObjectMap<Call> open = new Long2ObjectLinkedOpenHashMap<>();

    /** How many more answers may still come for a request that was made several times. */
    private final Long2LongLinkedOpenHashMap spareAnswers = new Long2LongLinkedOpenHashMap();

    private long troubles;

    Calls(Scenario scenario, Stage stage, Recorder recorder, Entrances entrances) {
        this.stage = stage;
        this.recorder = recorder;
        this.entrances = entrances;
        // A client's connection loses nothing, so only a server that vanishes can leave it waiting.
        this.timeoutMicros = scenario.script().steps().isEmpty()
                ? OptionalLong.empty()
                : OptionalLong.of(TIMEOUTS_OF_PATIENCE * scenario.network().timeoutMicros());
    }

    void make(Arrival arrival, Request request, Call.Listener listener) {
        Call call = new Call(arrival, request, stage.network().nowMicros(), listener);
        call.troublesSeen = troubles;
        open.put(request.id(), call);
        ask(call, entrances.pick(arrival.client(), 0), request);
    }

    private void ask(Call call, ServerId server, Request request) {
        call.visited.add(server);
        send(call.arrival, server, request);
        await(call);
    }

    private void await(Call call) {
        call.cancelTimeout();
        if (timeoutMicros.isPresent()) {
            call.timeout = stage.network().after(timeoutMicros.getAsLong(), () -> onTimeout(call));
        }
    }

    /** While no server has vanished, the answer is only slow, and a second request would distort the figures. */
    private void onTimeout(Call call) {
        if (call.troublesSeen < troubles) {
            retry(call);
        } else {
            await(call);
        }
    }

    private void retry(Call call) {
        recorder.count(call.arrival.atMicros(), Recorder.CLIENT_RETRIES, 1);
        call.visited.clear();
        call.queuedAt = null;
        call.troublesSeen = troubles;
        ask(call, entrances.pick(call.arrival.client(), ++call.attempt), call.request);
    }

    void send(Arrival arrival, ServerId server, ClientMessage message) {
        count(arrival.atMicros(), message);
        stage.send(server, message);
    }

    void count(long askedMicros, Object clientMessage) {
        recorder.clientMessage(askedMicros, codec.size(clientMessage));
    }

    void onRedirect(ServerId from, Reply.Redirect redirect) {
        Call call = open.get(redirect.requestId());
        count(call == null ? stage.media().nowMicros() : call.arrival.atMicros(), redirect);
        // A redirect is out of date if the answer has come by another way, or the client has moved on.
        if (call == null || !call.visited.get(call.visited.size() - 1).equals(from)) {
            return;
        }
        if (call.visited.contains(redirect.to())) {
            violation(redirect.requestId(), "was redirected in a loop");
        } else {
            ask(call, redirect.to(), call.request.afterRedirect());
        }
    }

    /** The client now waits for as long as its connection stands. */
    void onQueued(ServerId from, Reply.Queued queued) {
        Call call = open.get(queued.requestId());
        count(call == null ? stage.media().nowMicros() : call.arrival.atMicros(), queued);
        if (call != null && entrances.isUp(from)) {
            call.cancelTimeout();
            call.queuedAt = from;
        }
    }

    void onServerGone(ServerId server) {
        troubles++;
        open.values().stream()
                .filter(call -> server.equals(call.queuedAt))
                .toList()
                .forEach(this::retry);
    }

    void onAnswer(ServerId from, Reply.Answer answer) {
        Call call = open.remove(answer.requestId());
        count(call == null ? stage.media().nowMicros() : call.arrival.atMicros(), answer);
        if (call == null) {
            onSpareAnswer(from, answer);
            return;
        }
        call.cancelTimeout();
        rememberAttempts(call);
        if (answer.cachedBytes() < 0 || answer.cachedBytes() > call.request.wantedBytes()) {
            violation(answer.requestId(), "was served " + answer.cachedBytes() + " bytes that it did not ask for");
        }
        call.listener.onAnswer(from, answer, stage.network().nowMicros() - call.waitingSinceMicros);
    }

    private void rememberAttempts(Call call) {
        if (call.attempt > 0) {
            spareAnswers.put(call.request.id(), call.attempt);
        }
        if (spareAnswers.size() > MAX_REMEMBERED) {
            spareAnswers.removeFirstLong();
        }
    }

    private void onSpareAnswer(ServerId from, Reply.Answer answer) {
        if (spareAnswers.get(answer.requestId()) == 0) {
            violation(answer.requestId(), "got a reply after its outcome");
            return;
        }
        spareAnswers.addTo(answer.requestId(), -1);
        if (answer.outcome().opensStream()) {
            ClientMessage close = new ClientMessage.Close(answer.requestId());
            count(stage.media().nowMicros(), close);
            stage.send(from, close);
        }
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
