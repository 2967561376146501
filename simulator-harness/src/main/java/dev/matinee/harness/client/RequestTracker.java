package dev.matinee.harness.client;

import dev.matinee.harness.metrics.CommonRecovery;
import dev.matinee.harness.metrics.MessageEvent;
import dev.matinee.harness.metrics.RunRecorder;
import dev.matinee.harness.scenario.Scenario;
import dev.matinee.harness.workload.Arrival;
import dev.matinee.protocol.ProtocolRegistry;
import dev.matinee.protocol.runtime.ServableDeployment;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Network;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.wire.MessageCodec;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.LongPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The client side of the request protocol. It sends each request, follows redirects, and retries on another server
 * after a failure, until the request has an answer. It also records every message to or from a client.
 *
 * <p>A request is retried when a server goes down, when it is redirected to a server that is down, or when it times out
 * and a failure could be the cause. A retry names the servers that went down most recently, so that the next server can
 * avoid them before its own failure detector has noticed.
 */
public final class RequestTracker {
    /** A client's time-out, as a multiple of the time-out that servers use between themselves. */
    private static final int CLIENT_TIMEOUT_FACTOR = 6;

    /** The most failed servers that a retry can name. */
    private static final int MAX_AVOIDED = 8;

    /** Less than any count of health changes, so a request that has it is retried at its next time-out. */
    private static final long RETRY_AT_TIMEOUT = -1;

    private final ClientTransport transport;
    private final RunRecorder recorder;
    private final LoadBalancer loadBalancer;
    private final Network network;

    /** Whether a server recovers by itself from the failure of any other on which a request depends. */
    private final boolean serversRelay;

    /**
     * Whether a request can name servers to avoid. An HTTP client cannot. But where videos have owners, the client
     * stands for the real proxy that follows a redirect, and that does get round an owner which has failed.
     */
    private final boolean namesFailedServers;
    /** A client's time-out, or empty in a run in which no server can fail. */
    private final OptionalLong timeoutMicros;

    private final OutcomeChecker outcomeChecker;
    private final LoopChecker loopChecker;
    private final MessageCodec codec = new MessageCodec(ProtocolRegistry.wireTypes());
    private final Long2ObjectMap<PendingRequest> pendingById = new Long2ObjectLinkedOpenHashMap<>();

    /** How many times any server has been reported up or down. */
    private long healthChanges;

    /** During {@link #asOneHealthChange}, the servers that have been reported as down so far. */
    private @Nullable Set<ServerId> failedTogether;

    RequestTracker(Scenario scenario, ClientTransport transport, RunRecorder recorder, LoadBalancer loadBalancer) {
        this.transport = transport;
        this.recorder = recorder;
        this.loadBalancer = loadBalancer;
        this.network = scenario.network();
        this.serversRelay = scenario.modelsServe();
        this.namesFailedServers = !serversRelay || ((ServableDeployment) scenario.deployment()).hasOwners();
        this.outcomeChecker = new OutcomeChecker(recorder.violations());
        this.loopChecker = new LoopChecker(recorder.violations());
        // A client's connection loses nothing, so only the failure of a server can leave a request unanswered.
        this.timeoutMicros = scenario.script().lines().isEmpty() && !transport.hasUnscriptedFaults()
                ? OptionalLong.empty()
                : OptionalLong.of(CLIENT_TIMEOUT_FACTOR * scenario.network().timeoutMicros());
    }

    void submit(Arrival arrival, Request request, PendingRequest.Listener listener) {
        PendingRequest pending =
                new PendingRequest(arrival, request, transport.networkClock().nowMicros(), listener);
        pendingById.put(request.id(), pending);
        startAttempt(pending);
    }

    private void startAttempt(PendingRequest pending) {
        pending.healthChangesSeen = healthChanges;
        pending.batchingServer = null;
        pending.visited.clear();
        Request request = pending.attempt == 0 ? pending.request : pending.request.avoiding(serversToAvoid(pending));
        sendRequest(pending, loadBalancer.pick(pending.arrival.client(), pending.attempt), request);
    }

    private List<ServerId> serversToAvoid(PendingRequest pending) {
        return Stream.concat(pending.unreachable.stream(), loadBalancer.mostRecentlyDown(MAX_AVOIDED).stream())
                .distinct()
                .limit(MAX_AVOIDED)
                .toList();
    }

    private void sendRequest(PendingRequest pending, ServerId server, Request request) {
        pending.visited.add(server);
        send(
                pending.arrival.atMicros(),
                server,
                namesFailedServers || request.avoid().isEmpty() ? request : request.avoiding(List.of()));
        restartTimeout(pending);
    }

    private void restartTimeout(PendingRequest pending) {
        pending.cancelTimeout();
        if (timeoutMicros.isPresent()) {
            pending.timeout = transport.networkClock().after(timeoutMicros.getAsLong(), () -> onTimeout(pending));
        }
    }

    /**
     * Retries only if a failure could have lost the request. If no server has gone up or down since the attempt began,
     * the answer is merely slow, and a second request would distort the metrics.
     */
    private void onTimeout(PendingRequest pending) {
        if (pending.healthChangesSeen < healthChanges || transport.hasUnscriptedFaults()) {
            retry(pending);
        } else {
            restartTimeout(pending);
        }
    }

    private void retry(PendingRequest pending) {
        recorder.count(pending.arrival.atMicros(), CommonRecovery.REQUEST_REPEATED.counter(), 1);
        pending.attempt++;
        startAttempt(pending);
    }

    /** Records and sends a client's message. The arrival time decides whether the message is measured. */
    void send(long arrivalMicros, ServerId server, ClientMessage message) {
        int bytes = codec.size(message);
        recorder.recordClientMessage(arrivalMicros, bytes);
        long requestId =
                message instanceof Request request ? request.id() : ((ClientMessage.Close) message).requestId();
        recorder.publishClientMessage(mediaNowMicros(), MessageEvent.CLIENT, server.index(), requestId, message, bytes);
        transport.send(server, message);
    }

    /** Records a reply, and handles it if it concerns a request. {@link ClientPool} handles those about streams. */
    void onReply(ServerId from, Reply reply) {
        PendingRequest pending = pendingById.get(reply.requestId());
        int bytes = codec.size(reply);
        recorder.recordClientMessage(pending == null ? mediaNowMicros() : pending.arrival.atMicros(), bytes);
        recorder.publishClientMessage(
                mediaNowMicros(), from.index(), MessageEvent.CLIENT, reply.requestId(), reply, bytes);
        if (reply instanceof Reply.Answer answer) {
            onAnswer(pending, from, answer);
        } else if (pending != null && reply instanceof Reply.Redirect redirect) {
            onRedirect(pending, from, redirect);
        } else if (pending != null && reply instanceof Reply.Queued && loadBalancer.isUp(from)) {
            // The wait for a batch can be long, so it has no time-out. The client retries if this server goes down.
            pending.cancelTimeout();
            pending.batchingServer = from;
            recordFirstWait(pending);
        }
    }

    private void onRedirect(PendingRequest pending, ServerId from, Reply.Redirect redirect) {
        // A redirect may belong to an earlier attempt. So only the server that was asked last is obeyed, and a retry
        // follows one redirect at most.
        boolean fromLastAsked = pending.lastAsked().equals(from);
        boolean outOfDate = !fromLastAsked || (pending.attempt > 0 && pending.visited.size() > 1);
        if (outOfDate || !loopChecker.allows(mediaNowMicros(), pending.visited, redirect)) {
            return;
        }
        if (loadBalancer.isUp(redirect.to())) {
            sendRequest(pending, redirect.to(), pending.request.afterRedirect());
        } else if (pending.attempt < MAX_AVOIDED) {
            retry(pending);
        } else {
            // More servers may be down than a retry can name. Wait, so that the servers can detect the failures.
            pending.healthChangesSeen = RETRY_AT_TIMEOUT;
        }
    }

    private void onAnswer(@Nullable PendingRequest pending, ServerId from, Reply.Answer answer) {
        if (pending == null) {
            outcomeChecker.onDuplicateAnswer(mediaNowMicros(), answer.requestId());
            // No viewer will play the stream that a duplicate answer opened, so the server must release it.
            if (answer.outcome().opensStream()) {
                send(mediaNowMicros(), from, new ClientMessage.Close(answer.requestId()));
            }
            return;
        }
        pendingById.remove(answer.requestId());
        pending.cancelTimeout();
        recordFirstWait(pending);
        outcomeChecker.onOutcome(mediaNowMicros(), pending.request, answer, pending.attempt);
        pending.listener.onAnswer(from, answer, transport.networkClock().nowMicros() - pending.waitingSinceMicros);
    }

    private void recordFirstWait(PendingRequest pending) {
        if (!pending.waitRecorded) {
            pending.waitRecorded = true;
            recorder.faultCosts()
                    .recordWait(mediaNowMicros(), transport.networkClock().nowMicros() - pending.waitingSinceMicros);
        }
    }

    /**
     * When a server goes down, retries every pending request except those queued in a batch on another server. Any of
     * them may have been forwarded to the failed server without the client's knowledge. If servers relay, only the
     * requests that wait at the failed server are retried.
     */
    void onHealth(ServerId server, boolean up) {
        healthChanges++;
        if (!up && failedTogether != null) {
            failedTogether.add(server);
        } else if (!up) {
            retryAfterFailureOf(Set.of(server));
        }
    }

    /** Runs code that reports many servers as down, and retries each pending request once and not for each of them. */
    public void asOneHealthChange(Runnable changes) {
        Set<ServerId> failed = new HashSet<>();
        failedTogether = failed;
        changes.run();
        failedTogether = null;
        if (!failed.isEmpty()) {
            retryAfterFailureOf(failed);
        }
    }

    private void retryAfterFailureOf(Set<ServerId> failed) {
        pendingById.values().stream()
                .filter(pending -> serversRelay
                        ? failed.contains(pending.lastAsked())
                        : pending.batchingServer == null || failed.contains(pending.batchingServer))
                .toList()
                .forEach(this::retry);
    }

    /** Tries the next server at once. After a server that has failed the request before, it backs off first. */
    public void onConnectionFailed(ServerId server, long requestId) {
        PendingRequest pending = pendingById.get(requestId);
        if (pending == null || !pending.lastAsked().equals(server)) {
            return;
        }
        if (pending.unreachable.contains(server)) {
            pending.cancelTimeout();
            pending.timeout =
                    transport.networkClock().after(network.backoffMicros(pending.backoffs++), () -> retry(pending));
        } else {
            pending.unreachable = Stream.concat(Stream.of(server), pending.unreachable.stream())
                    .toList();
            retry(pending);
        }
    }

    public void onConnectionsReset(ServerId server) {
        new LongArrayList(pendingById.keySet()).forEach((long requestId) -> onConnectionFailed(server, requestId));
    }

    Optional<Integer> clientOf(long requestId) {
        return Optional.ofNullable(pendingById.get(requestId)).map(pending -> pending.arrival.client());
    }

    public boolean hasPendingRequests() {
        return !pendingById.isEmpty();
    }

    /**
     * Logs a violation for each request that is still pending and has no excuse. Call this once, at the end of the run.
     */
    public void reportUnanswered(LongPredicate isExcused) {
        pendingById
                .keySet()
                .longStream()
                .filter(isExcused.negate())
                .forEach(id -> outcomeChecker.onNoOutcome(mediaNowMicros(), id));
    }

    private long mediaNowMicros() {
        return transport.mediaClock().nowMicros();
    }
}
