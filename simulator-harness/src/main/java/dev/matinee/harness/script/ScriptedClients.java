package dev.matinee.harness.script;

import dev.matinee.core.BadInputException;
import dev.matinee.core.catalog.Video;
import dev.matinee.harness.client.LoadBalancer;
import dev.matinee.harness.engine.ClusterRuntime;
import dev.matinee.harness.transfer.TransferHost;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;

/**
 * The clients of a script. They have no latency and no time-outs: a client follows a redirect at once, and tries again
 * only when a command says so.
 */
final class ScriptedClients implements ClusterRuntime.Clients {
    /** Commands can name only this many of the latest requests, so that a long workload needs bounded memory. */
    private static final int MAX_REMEMBERED = 100_000;

    /** No protocol needs more redirects in a row than this, unless they go in a circle. */
    private static final int MAX_REDIRECTS = 100;

    private final BiConsumer<ServerId, ClientMessage> transport;
    private final TransferHost transfers;
    private final LoadBalancer loadBalancer;
    private final Map<Long, Request> requests = new HashMap<>();
    private final Map<Long, ServerId> answeredBy = new HashMap<>();
    private final SortedMap<String, Long> outcomes = new TreeMap<>();
    private long lastRequestId;
    private int redirectsInARow;

    ScriptedClients(Deployment deployment, BiConsumer<ServerId, ClientMessage> transport, TransferHost transfers) {
        this.transport = transport;
        this.transfers = transfers;
        this.loadBalancer = new LoadBalancer(deployment.entrances());
    }

    /** Sends a new request for the bytes from one position up to another. Requests are numbered from 1. */
    void request(ServerId server, Video video, long fromByte, long toByte, List<ServerId> avoid) {
        Request request =
                new Request(++lastRequestId, video, fromByte, video.sizeBytes() - toByte, false, List.copyOf(avoid));
        requests.put(request.id(), request);
        requests.remove(request.id() - MAX_REMEMBERED);
        answeredBy.remove(request.id() - MAX_REMEMBERED);
        transport.accept(server, request);
    }

    /** Returns the server to which the load balancer sends this client of a workload. */
    ServerId serverOf(int client) {
        return loadBalancer.pick(client, 0);
    }

    void retry(ServerId server, long requestId) {
        transport.accept(server, requestNumbered(requestId));
    }

    void close(long requestId) {
        ServerId server = answeredBy.get(requestNumbered(requestId).id());
        if (server == null) {
            throw new BadInputException("request " + requestId + " has had no answer, so it has no stream to close");
        }
        transport.accept(server, new ClientMessage.Close(requestId));
    }

    private Request requestNumbered(long requestId) {
        return Optional.ofNullable(requests.get(requestId))
                .orElseThrow(() -> new BadInputException(
                        "there is no request " + requestId + ". So far there have been " + lastRequestId + "."));
    }

    /** Returns how many answers have had each outcome since the last call. */
    SortedMap<String, Long> takeOutcomes() {
        SortedMap<String, Long> taken = new TreeMap<>(outcomes);
        outcomes.clear();
        return taken;
    }

    @Override
    public void onReply(ServerId from, Reply reply) {
        Request request = requests.get(reply.requestId());
        if (request != null && reply instanceof Reply.Redirect redirect) {
            follow(redirect, request);
        } else if (request != null && reply instanceof Reply.Answer answer) {
            answeredBy.put(answer.requestId(), from);
            outcomes.merge(answer.outcome().label(), 1L, Long::sum);
        }
    }

    private void follow(Reply.Redirect redirect, Request request) {
        try {
            if (++redirectsInARow > MAX_REDIRECTS) {
                throw new CheckFailedException("request " + request.id() + " is redirected in a circle");
            }
            transport.accept(redirect.to(), request.afterRedirect());
        } finally {
            redirectsInARow--;
        }
    }

    @Override
    public void onHealth(ServerId server, boolean up) {
        loadBalancer.setHealth(server, up);
    }

    @Override
    public TransferHost transfers() {
        return transfers;
    }

    @Override
    public void onConnectionFailed(ServerId server, long requestId) {}

    @Override
    public void onConnectionsReset(ServerId server) {}

    @Override
    public void asOneHealthChange(Runnable changes) {
        changes.run();
    }

    @Override
    public boolean hasPendingRequests() {
        return answeredBy.size() < requests.size();
    }

    @Override
    public Optional<ServerId> homeOf(long requestId) {
        return Optional.empty();
    }
}
