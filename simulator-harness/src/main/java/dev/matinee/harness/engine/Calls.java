package dev.matinee.harness.engine;

import dev.matinee.harness.check.LoopChecker;
import dev.matinee.harness.check.OutcomeChecker;
import dev.matinee.harness.metrics.ClientRecovery;
import dev.matinee.harness.metrics.Hop;
import dev.matinee.harness.metrics.Recorder;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.workload.Arrival;
import dev.matinee.protocol.Protocols;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.wire.Codec;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Gets each request its answer: follows redirects, and asks elsewhere when a server has gone. */
final class Calls {
    /** A client waits this many of the servers' own time-outs before it wonders whether its request was lost. */
    private static final int TIMEOUTS_OF_PATIENCE = 6;

    /** The most servers that a request tells the next one to avoid. */
    private static final int MAX_AVOIDED = 8;

    private final Stage stage;
    private final Recorder recorder;
    private final Entrances entrances;
    private final OptionalLong timeoutMicros;
    private final OutcomeChecker outcomes;
    private final LoopChecker loops;
    private final Codec codec = new Codec(Protocols.wireTypes());
    private final Long2ObjectMap<Call> open = new Long2ObjectLinkedOpenHashMap<>();

    /** How often a server has come or gone. */
    private long changes;

    Calls(Scenario scenario, Stage stage, Recorder recorder, Entrances entrances) {
        this.stage = stage;
        this.recorder = recorder;
        this.entrances = entrances;
        this.outcomes = new OutcomeChecker(recorder.violations());
        this.loops = new LoopChecker(recorder.violations());
        // A client's connection loses nothing, so only a server that vanishes can leave it waiting.
        this.timeoutMicros = scenario.script().lines().isEmpty() && !stage.isUnpredictable()
                ? OptionalLong.empty()
                : OptionalLong.of(TIMEOUTS_OF_PATIENCE * scenario.network().timeoutMicros());
    }

    void make(Arrival arrival, Request request, Call.Listener listener) {
        Call call = new Call(arrival, request, stage.network().nowMicros(), listener);
        open.put(request.id(), call);
        attempt(call);
    }

    private void attempt(Call call) {
        call.changesSeen = changes;
        call.queuedAt = null;
        call.visited.clear();
        Request request = call.attempt == 0 ? call.request : call.request.avoiding(entrances.latestGone(MAX_AVOIDED));
        ask(call, entrances.pick(call.arrival.client(), call.attempt), request);
    }

    private void ask(Call call, ServerId server, Request request) {
        call.visited.add(server);
        send(call.arrival.atMicros(), server, request);
        await(call);
    }

    private void await(Call call) {
        call.cancelTimeout();
        if (timeoutMicros.isPresent()) {
            call.timeout = stage.network().after(timeoutMicros.getAsLong(), () -> onTimeout(call));
        }
    }

    /** While no server has come or gone, the answer is only slow, and a second request would distort the figures. */
    private void onTimeout(Call call) {
        if (call.changesSeen < changes || stage.isUnpredictable()) {
            retry(call);
        } else {
            await(call);
        }
    }

    private void retry(Call call) {
        recorder.count(call.arrival.atMicros(), ClientRecovery.REQUEST_REPEATED.counter(), 1);
        call.attempt++;
        attempt(call);
    }

    void send(long askedMicros, ServerId server, ClientMessage message) {
        int bytes = codec.size(message);
        recorder.clientMessage(askedMicros, bytes);
        long requestId =
                message instanceof Request request ? request.id() : ((ClientMessage.Close) message).requestId();
        recorder.witness(now(), Hop.CLIENT, server.index(), requestId, message, bytes);
        stage.send(server, message);
    }

    /** Counts a reply, and acts on it if it is about a request and not about a stream. */
    void onReply(ServerId from, Reply reply) {
        Call call = open.get(reply.requestId());
        int bytes = codec.size(reply);
        recorder.clientMessage(call == null ? now() : call.arrival.atMicros(), bytes);
        recorder.witness(now(), from.index(), Hop.CLIENT, reply.requestId(), reply, bytes);
        if (reply instanceof Reply.Answer answer) {
            onAnswer(call, from, answer);
        } else if (call != null && reply instanceof Reply.Redirect redirect) {
            onRedirect(call, from, redirect);
        } else if (call != null && reply instanceof Reply.Queued && entrances.isUp(from)) {
            // The client now waits for as long as its connection stands.
            call.cancelTimeout();
            call.queuedAt = from;
            noteWait(call);
        }
    }

    private void onRedirect(Call call, ServerId from, Reply.Redirect redirect) {
        // A server that an earlier attempt went to may still send one, so a repeated request follows only its first.
        boolean fromLastAsked = call.visited.get(call.visited.size() - 1).equals(from);
        boolean outOfDate = !fromLastAsked || (call.attempt > 0 && call.visited.size() > 1);
        if (outOfDate || !loops.allows(now(), call.visited, redirect)) {
            return;
        }
        if (entrances.isUp(redirect.to())) {
            ask(call, redirect.to(), call.request.afterRedirect());
        } else if (call.attempt < MAX_AVOIDED) {
            retry(call);
        } else {
            // More are dead than a request can name, so the servers must be given time to find out.
            call.changesSeen = -1;
        }
    }

    private void onAnswer(@Nullable Call call, ServerId from, Reply.Answer answer) {
        if (call == null) {
            outcomes.onFurtherAnswer(now(), answer.requestId());
            if (answer.outcome().opensStream()) {
                send(now(), from, new ClientMessage.Close(answer.requestId()));
            }
            return;
        }
        open.remove(answer.requestId());
        call.cancelTimeout();
        noteWait(call);
        outcomes.onOutcome(now(), call.request, answer, call.attempt);
        call.listener.onAnswer(from, answer, stage.network().nowMicros() - call.waitingSinceMicros);
    }

    private void noteWait(Call call) {
        if (!call.heard) {
            call.heard = true;
            recorder.incidents().waited(now(), stage.network().nowMicros() - call.waitingSinceMicros);
        }
    }

    /** Any request that is not in a batch elsewhere may have been handed on to a server that has gone. */
    void onHealth(ServerId server, boolean up) {
        changes++;
        if (!up) {
            open.values().stream()
                    .filter(call -> call.queuedAt == null || call.queuedAt.equals(server))
                    .toList()
                    .forEach(this::retry);
        }
    }

    boolean areWaiting() {
        return !open.isEmpty();
    }

    void giveUp() {
        open.keySet().forEach((long id) -> outcomes.onNoOutcome(now(), id));
    }

    private long now() {
        return stage.media().nowMicros();
    }
}
